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
  const rowsUnder = (key: string): ReturnType<View['under']> =>
    view.newest(key, { ...period, limit: -1 }).filter(({ seq }) => seq > change.seq);
  const [passed, failed] = [rowsUnder(keys.trialSender(sender)), rowsUnder(keys.rejectedSender(sender))];

  const [faults, warnings, skew] = [new ByField(), new ByField(), new Distribution()];
  const [timetables, known, sections] = [new Matches(), new Matches(), new Matches()];
  const [codes, register] = [new Set(stations(view).map((one) => one.stationShortCode)), registerOf(view)];
  const ids = new Map<string, number[]>();
  const noteId = (system = '', id = NaN): void => {
    if (system && Number.isInteger(id) && id > 0 && id < 1e7 && !ids.get(system)?.push(id))
      ids.set(system, [id]);
  };
  await flatMapInTurns(
    [...passed, ...failed].sort((a, b) => a.seq - b.seq),
    (row) => {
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
        timetables.add(`train ${route.trainNumber ?? 'with no number'}`, hasRun(view, route, named));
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

/** Whether the train has a timetable that goes by one of the route's stations. */
function hasRun(view: View, route: RouteSet, named: readonly string[]): boolean {
  const { trainNumber, departureDate: date, timeStamp } = route;
  if (trainNumber === undefined) return false;
  return (date ? [date] : runDatesAround(helsinkiDay(Date.parse(timeStamp)))).some((departureDate) =>
    viewOfRun(view, { trainNumber, departureDate })?.calls.some(
      ({ stationCode }) => named.length === 0 || named.includes(stationCode),
    ),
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
