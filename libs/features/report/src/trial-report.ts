import type { FieldFaults, MatchCount, TrialReport } from '@kulkutie/api-types';
import { type Fault, helsinkiDay } from '@kulkutie/basics';
import { runDatesAround } from '@kulkutie/calls';
import { matchesOf } from '@kulkutie/conflicts';
import type { Rejection, TrialChanged, TrialMessage } from '@kulkutie/contracts';
import { keys, type RouteSet, sectionsOf } from '@kulkutie/kinds';
import {
  dataOf,
  fieldPattern,
  flatMapInTurns,
  registerOf,
  stations,
  type View,
  viewOfRun,
  requirePeriod,
} from '@kulkutie/read-models';
import { Distribution } from './distribution';
import { gapsIn } from './id-gaps';
import { sharedRejections } from './shared-rejections';
import { unfitBecause } from './trial-fitness';

const EXAMPLES = 10;
/** The platform's clock and NATS's may differ by this. */
const SKEW_MS = 2000;

/** Of the sender's last trial, by the timetables and registers of today. Undefined if it has had none. */
export async function trialReportOf(view: View, sender: string): Promise<TrialReport | undefined> {
  const change = view.under(keys.kind('trial')).findLast((row) => {
    const data = dataOf<TrialChanged>(row);
    return data.sender === sender && data.onTrial;
  });
  const latest = view.under(keys.kind('trial')).at(-1);
  const trial = latest && dataOf<TrialChanged>(latest).trials.find((one) => one.sender === sender);
  if (!change || !trial) return undefined;
  const period = { from: Date.parse(trial.since) - SKEW_MS, to: Date.parse(trial.until ?? '9999-12-31') };
  requirePeriod(view, period, ['runs']);
  // Only their places, as a week's messages would not fit in memory.
  const sql = 'SELECT seq FROM marks WHERE key = @key AND time >= @from AND time < @to AND seq > @after';
  const rowsUnder = (key: string): number[] =>
    view.all<{ seq: number }>(sql, { key, ...period, after: change.seq }).map(({ seq }) => seq);
  const [passed, failed] = [rowsUnder(keys.trialSender(sender)), rowsUnder(keys.rejectedSender(sender))];

  const [faults, warnings, skew] = [new ByField(), new ByField(), new Distribution()];
  const [timetables, known, sections] = [new Matches(), new Matches(), new Matches()];
  const [codes, register] = [new Set(stations(view).map((one) => one.stationShortCode)), registerOf(view)];
  const [hasRun, ids] = [runFinder(view), new Map<string, number[]>()];
  const noteId = (system = '', id = NaN): void => {
    if (system && Number.isInteger(id) && id > 0 && id < 1e7 && !ids.get(system)?.push(id))
      ids.set(system, [id]);
  };
  await flatMapInTurns(
    [...passed, ...failed].sort((a, b) => a - b),
    (seq) => {
      const row = view.bySeq(seq);
      if (!row) return [];
      const data = dataOf<Partial<Rejection> & TrialMessage>(row);
      faults.add(data.errors ?? []);
      warnings.add(data.warnings);
      noteId(data.about?.clientSystem, Number(data.about?.messageId));
      const route = data.route as RouteSet | undefined;
      if (!route) return [];
      noteId(route.clientSystem, route.messageId);
      skew.add(Math.round((row.time - Date.parse(route.timeStamp)) / 1000) || 0);
      const named = sectionsOf(route).flatMap((one) => one.stationInformation?.stationCode ?? []);
      const unknown = named.find((code) => !codes.has(code));
      if (named.length > 0) known.add(unknown ?? '', !unknown);
      for (const { name, matched } of matchesOf(register, route)) sections.add(name, matched);
      if (route.routeType === 'T')
        timetables.add(`train ${route.trainNumber ?? 'with no number'}`, hasRun(route, named));
      return [];
    },
  );
  const shared = sharedRejections(view, period).filter(([name]) => name === sender);
  const figures = {
    ...trial,
    accepted: passed.length,
    rejected: shared.reduce((sum, [, more]) => sum + more, failed.length),
    faults: faults.list(),
    warnings: warnings.list(),
    skewSeconds: skew.spread(),
    gaps: [...ids].flatMap(([clientSystem, own]) => gapsIn(own).map((gap) => ({ clientSystem, ...gap }))),
    timetables,
    stations: known,
    sections,
  };
  const reasons = unfitBecause(figures);
  return { fit: reasons.length === 0, reasons, ...figures };
}

/** Tells whether a route's train has a timetable that goes by one of its stations. Each run is read once. */
function runFinder(view: View): (route: RouteSet, named: readonly string[]) => boolean {
  const runs = new Map<string, string[]>();
  const stationsOf = (trainNumber: string, departureDate: string): string[] => {
    const key = `${departureDate} ${trainNumber}`;
    if (!runs.has(key))
      runs.set(
        key,
        viewOfRun(view, { trainNumber, departureDate })?.calls.map((call) => call.stationCode) ?? [],
      );
    return runs.get(key) ?? [];
  };
  return ({ trainNumber, departureDate: date, timeStamp }, named) =>
    trainNumber !== undefined &&
    (date ? [date] : runDatesAround(helsinkiDay(Date.parse(timeStamp)))).some((day) =>
      stationsOf(trainNumber, day).some((code) => named.length === 0 || named.includes(code)),
    );
}

class Matches implements MatchCount {
  seen = 0;
  matched = 0;
  readonly missing: string[] = [];

  add(name: string, isMatched: boolean): void {
    this.seen++;
    if (isMatched) this.matched++;
    else if (this.missing.length < EXAMPLES && !this.missing.includes(name)) this.missing.push(name);
  }
}

class ByField {
  private readonly groups = new Map<string, FieldFaults>();

  add(faults: readonly Fault[]): void {
    for (const { code, field: indexed, message } of faults) {
      const field = fieldPattern(indexed);
      const { count = 0, example = message } = this.groups.get(`${code} ${field}`) ?? {};
      this.groups.set(`${code} ${field}`, { field, code, count: count + 1, example });
    }
  }

  list(): FieldFaults[] {
    return [...this.groups.values()].sort((a, b) => b.count - a.count);
  }
}
