// Chooses trains as the SQL of Digitraffic's TrainRepository does.
import { addDays, helsinkiDay, HOUR_MS } from '@kulkutie/basics';
import type { Timetable, TimetableRow } from '@kulkutie/kinds';
import { modelCache } from '../model-cache';
import { dataOf, type Span, type View } from '../view';
import { timetableInForce } from './run-views';
import { runsOfDays, type VersionedRun, versionedRun } from './train-versions';

type RowType = TimetableRow['type'];

interface Row {
  readonly station: string;
  readonly type: RowType;
  readonly stopping: boolean;
  readonly scheduled: number;
  /** The estimate, or else the schedule. */
  readonly predicted: number;
  readonly actual?: number;
}

/** What of a run the choice looks at. A deleted one has no rows. */
interface Outline {
  readonly run: VersionedRun;
  readonly category: string;
  readonly rows: readonly Row[];
}

export interface StationChoice {
  readonly station: string;
  readonly now: number;
  readonly nonstopping: boolean;
  readonly categories?: readonly string[];
}

/** Three national days, with room to spare. */
const CACHED_ROWS = 500_000;
const cacheOf = modelCache<number, Outline>(CACHED_ROWS);

function outlinesOf(view: View, first: string, last: string): Outline[] {
  const cache = cacheOf(view);
  const dates: string[] = [];
  for (let date = first; dates.at(-1) !== last; date = addDays(date, 1)) dates.push(date);
  return runsOfDays(view, dates).map((run) => {
    const outline = cache.get(run.version) ?? readOutline(view, run);
    cache.set(run.version, outline, { size: outline.rows.length + 1 });
    return outline;
  });
}

function readOutline(view: View, run: VersionedRun): Outline {
  const event = timetableInForce(view, run);
  const train = event && dataOf<Timetable>(event);
  const rows = (train && !train.deleted ? train.timeTableRows : []).map((row) => ({
    station: row.stationShortCode,
    type: row.type,
    stopping: row.trainStopping ?? row.commercialStop,
    scheduled: Date.parse(row.scheduledTime),
    predicted: Date.parse(row.liveEstimateTime ?? row.scheduledTime),
    actual: row.actualTime === undefined ? undefined : Date.parse(row.actualTime),
  }));
  return { run, category: train?.trainCategory?.toLowerCase() ?? '', rows };
}

function around(view: View, now: number): Outline[] {
  return outlinesOf(view, addDays(helsinkiDay(now), -1), addDays(helsinkiDay(now), 1));
}

/** Those with a time, of any kind, within four hours of now. */
export function liveRuns(view: View, now: number): VersionedRun[] {
  const isNear = (time = Infinity): boolean => Math.abs(time - now) <= 4 * HOUR_MS;
  return around(view, now)
    .filter(({ rows }) =>
      rows.some((row) => isNear(row.scheduled) || isNear(row.predicted) || isNear(row.actual)),
    )
    .map(({ run }) => run);
}

/** The run of a train that has the scheduled time nearest to now, if that is from 4 hours ago to 16 ahead. */
export function latestRun(view: View, trainNumber: string, now: number): VersionedRun[] {
  const rows = [-1, 0, 1].flatMap((days) => {
    const run = versionedRun(view, { trainNumber, departureDate: addDays(helsinkiDay(now), days) });
    return run ? readOutline(view, run).rows.map(({ scheduled }) => ({ run, ahead: scheduled - now })) : [];
  });
  return rows
    .filter(({ ahead }) => ahead >= -4 * HOUR_MS && ahead <= 16 * HOUR_MS)
    .sort((a, b) => Math.abs(a.ahead) - Math.abs(b.ahead))
    .slice(0, 1)
    .map(({ run }) => run);
}

function rowsAt(
  view: View,
  { station, now, nonstopping, categories }: StationChoice,
): (Row & { run: VersionedRun })[] {
  const isLive = (row: Row): boolean =>
    row.station === station && (nonstopping || row.stopping) && Math.abs(row.scheduled - now) <= 24 * HOUR_MS;
  return around(view, now)
    .filter(({ category }) => categories?.some((name) => name.toLowerCase() === category) ?? true)
    .flatMap(({ run, rows }) => rows.filter(isLive).map((row) => ({ ...row, run })));
}

/** For arrivals and for departures: the last that have an actual time, and the first that have none. */
export function runsByCount(
  view: View,
  choice: StationChoice,
  counts: Record<RowType, { readonly past: number; readonly coming: number }>,
): VersionedRun[] {
  const rows = rowsAt(view, choice);
  const chosen = Object.entries(counts).flatMap(([type, { past, coming }]) => {
    const own = rows.filter((row) => row.type === type);
    const gone = own
      .filter(({ actual }) => actual !== undefined)
      .sort((a, b) => (b.actual ?? 0) - (a.actual ?? 0));
    const due = own.filter(({ actual }) => actual === undefined).sort((a, b) => a.predicted - b.predicted);
    return [...gone.slice(0, past), ...due.slice(0, coming)];
  });
  return [...new Set(chosen.map(({ run }) => run))];
}

/** Both ends of a period are in it. */
export function runsByTime(
  view: View,
  choice: StationChoice,
  spans: Record<RowType, Required<Span>>,
): VersionedRun[] {
  const chosen = rowsAt(view, choice).filter(({ type, predicted, actual = predicted }) => {
    return actual >= spans[type].from && actual <= spans[type].to;
  });
  return [...new Set(chosen.map(({ run }) => run))];
}

/** The runs that leave one station in a period, or have a departure date, and then reach another. By that departure. */
export function runsBetween(
  view: View,
  [origin, destination]: readonly [string, string],
  when: string | Required<Span>,
  nonstopping: boolean,
): VersionedRun[] {
  const { from, to } = typeof when === 'string' ? { from: -Infinity, to: Infinity } : when;
  const outlines =
    typeof when === 'string'
      ? outlinesOf(view, when, when)
      : outlinesOf(view, addDays(helsinkiDay(from), -1), helsinkiDay(to));
  return outlines
    .flatMap(({ run, rows }) => {
      const timesAt = (station: string, type: RowType): number[] =>
        rows
          .filter((row) => row.station === station && row.type === type && (nonstopping || row.stopping))
          .map(({ scheduled }) => scheduled);
      const lastArrival = Math.max(...timesAt(destination, 'ARRIVAL'));
      const at = timesAt(origin, 'DEPARTURE').find(
        (time) => time >= from && time <= Math.min(to, lastArrival),
      );
      return at === undefined ? [] : { run, at };
    })
    .sort((a, b) => a.at - b.at)
    .map(({ run }) => run);
}
