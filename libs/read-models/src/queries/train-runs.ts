import type { Call, CallRow, Logged, StationBoard, TrainHeading, TrainRun } from '@kulkutie/api-types';
import type { Conflict } from '@kulkutie/conflicts';
import type { RouteSet } from '@kulkutie/route-sets';
import type { Timetable } from '@kulkutie/timetables';
import { type Call as PlannedCall, planOf, type RowType, type TrackChange } from '@kulkutie/track-changes';
import { addDays } from '@kulkutie/vocabulary';
import { keys, slotOf } from '../keys';
import { dataOf, type EventRow, isoTime, logged, MARKED, type Span, type View } from '../view';

export function trainRun(view: View, departureDate: string, trainNumber: string): TrainRun | undefined {
  const row = timetableRow(view, departureDate, trainNumber);
  const routes = routesOfRun(view, departureDate, trainNumber);
  const wasRejected = view.latest(keys.train(trainNumber, departureDate, 'rejection')) !== undefined;
  if (!row && routes.length === 0 && !wasRejected) return undefined;
  const timetable = row && dataOf<Timetable>(row);
  const trackChanges = changesOf(view, departureDate, trainNumber);
  return {
    ...(timetable ? headingOf(timetable) : { trainNumber, departureDate, cancelled: false }),
    timetableId: row?.id,
    calls: timetable ? callsOf(timetable, trackChanges) : [],
    routeSets: routes.map((route) => logged<RouteSet>(route)),
    trackChanges,
    conflicts: routes
      .flatMap(({ seq }) => view.effectsOf(seq))
      .filter(({ kind }) => kind === 'conflict')
      .map((conflict) => logged<Conflict>(conflict)),
  };
}

export function stationBoard(view: View, stationCode: string, { from, to }: Required<Span>): StationBoard {
  const runs = view.all<{ train: string; date: string }>(
    `SELECT DISTINCT train, date FROM stops
     WHERE station = @stationCode AND scheduled >= @from AND scheduled < @to AND time <= @asOf`,
    { stationCode, from: slotOf(from), to },
  );
  const [start, end] = [isoTime(from), isoTime(to)];
  const isShown = (row?: CallRow): boolean =>
    row !== undefined && row.commercialStop && row.scheduledTime >= start && row.scheduledTime < end;
  // `stops` also has the rows of replaced versions, so the timetable in force decides.
  const calls = runs.flatMap(({ train, date }) => {
    const row = timetableRow(view, date, train);
    if (!row) return [];
    const timetable = dataOf<Timetable>(row);
    const timeTableRows = timetable.timeTableRows.filter((one) => one.stationShortCode === stationCode);
    return callsOf({ ...timetable, timeTableRows }, changesOf(view, date, train))
      .filter(({ arrival, departure }) => isShown(arrival) || isShown(departure))
      .map((call) => ({ ...headingOf(timetable), ...call }));
  });
  const timeOf = (call: Call): number => Date.parse((call.departure ?? call.arrival)?.scheduledTime ?? '');
  calls.sort((a, b) => timeOf(a) - timeOf(b));
  const nearestCall = calls.length === 0 ? nearestStop(view, stationCode, from, to) : undefined;
  return { stationCode, from: start, to: end, calls, nearestCall };
}

function nearestStop(view: View, station: string, from: number, to: number): string | undefined {
  const find = (condition: string): number | undefined =>
    view.one<{ scheduled: number }>(
      `SELECT scheduled FROM stops WHERE station = @station AND time <= @asOf AND ${condition} LIMIT 1`,
      { station, from, to },
    )?.scheduled;
  const before = find('scheduled < @from ORDER BY scheduled DESC') ?? -Infinity;
  const after = find('scheduled >= @to ORDER BY scheduled') ?? Infinity;
  const nearest = from - before < after - to ? before : after;
  return Number.isFinite(nearest) ? isoTime(nearest) : undefined;
}

/** An older version is ignored, and of two equal versions the later arrival wins. */
function timetableRow(view: View, date: string, train: string): EventRow | undefined {
  const sql = `SELECT * FROM events WHERE seq = (
    SELECT e.seq FROM ${MARKED} WHERE m.key = @key AND m.time <= @asOf ORDER BY e.version DESC, e.seq DESC LIMIT 1)`;
  return view.one(sql, { key: keys.train(train, date, 'timetable') });
}

function changesOf(view: View, date: string, train: string): Logged<TrackChange>[] {
  return view.under(keys.train(train, date, 'trackchange')).map((row) => logged<TrackChange>(row));
}

/** A route with no departure date belongs to the run that miku found for it, if it found one. */
function routesOfRun(view: View, date: string, train: string): EventRow[] {
  const judgedIn = (day: string): (number | null)[] =>
    view.under(keys.train(train, day, 'judgement')).map(({ cause }) => cause);
  const judgedHere = new Set(judgedIn(date));
  const elsewhere = new Set([-1, 1].flatMap((days) => judgedIn(addDays(date, days))));
  const filed = view
    .under(keys.train(train, date, 'routeset'))
    .filter(({ seq }) => judgedHere.delete(seq) || !elsewhere.has(seq));
  const found = [...judgedHere].flatMap((seq) => view.bySeq(seq) ?? []);
  return [...filed, ...found].sort((a, b) => (a.happened ?? 0) - (b.happened ?? 0) || a.seq - b.seq);
}

function headingOf(timetable: Timetable): TrainHeading {
  const { trainNumber, departureDate, trainType, commuterLineID, cancelled, timeTableRows } = timetable;
  const [origin, terminus] = [timeTableRows[0]?.stationShortCode, timeTableRows.at(-1)?.stationShortCode];
  return { trainNumber, departureDate, trainType, commuterLineID, origin, terminus, cancelled };
}

function callsOf(timetable: Timetable, changes: readonly Logged<TrackChange>[]): Call[] {
  return [...planOf(timetable).callsAt]
    .flatMap(([stationCode, visits]) => visits.map((visit) => ({ stationCode, visit, visits })))
    .sort((a, b) => a.visit.index - b.visit.index)
    .map(({ stationCode, visit, visits }) => {
      const own = changes.filter(
        (change) => change.stationCode === stationCode && visitOf(change, visits) === visit,
      );
      const [arrival, departure] = (['ARRIVAL', 'DEPARTURE'] as const).map((type) =>
        rowOf(timetable, visit, type, own),
      );
      return { stationCode, arrival, departure };
    });
}

/** The nearest in time, as a later timetable may have moved the call. */
function visitOf(
  { scheduledTime, appliesTo }: TrackChange,
  visits: readonly PlannedCall[],
): PlannedCall | undefined {
  const distance = (visit: PlannedCall): number =>
    Math.abs((visit[appliesTo[0] ?? 'ARRIVAL']?.at ?? Infinity) - Date.parse(scheduledTime));
  return visits.toSorted((a, b) => distance(a) - distance(b))[0];
}

function rowOf(
  timetable: Timetable,
  visit: PlannedCall,
  type: RowType,
  changes: readonly Logged<TrackChange>[],
): CallRow | undefined {
  const planned = visit[type];
  if (!planned) return undefined;
  const lastChange = changes.findLast(({ appliesTo }) => appliesTo.includes(type));
  const shownTrack =
    lastChange && lastChange.change !== 'RESTORED' ? lastChange.track : (planned.track ?? null);
  return {
    scheduledTime: isoTime(planned.at),
    plannedTrack: planned.track ?? null,
    shownTrack,
    changed: shownTrack !== (planned.track ?? null),
    cancelled: planned.cancelled || timetable.cancelled,
    commercialStop: planned.commercialStop,
    lastChange,
  };
}
