import type { Logged } from '@kulkutie/api-types';
import {
  evolve,
  type Judgement,
  NEW_RUN,
  type Run,
  type RunEvent,
  runView,
  type RunView,
  versionOf,
} from '@kulkutie/calls';
import type { Timetable, TrackChange } from '@kulkutie/kinds';
import { keys } from '../keys';
import { modelCache } from '../model-cache';
import { dataOf, type EventRow, logged, MARKED, type View } from '../view';
import type { RunName } from './run-events';

type Change = Logged<TrackChange>;

export interface LoggedRun extends RunView<Change> {
  /** The event ID of the timetable in force. */
  readonly timetableId: string;
}

/** Bounds the memory that the cache takes. */
const CACHED_CALLS = 20_000;
/** About as many as fit in it. */
const CACHED_RUNS = 500;
const KINDS = ['timetable', 'judgement', 'trackchange'];
const OF_THE_RUN = 'm.key IN (@a, @b, @c) AND m.recorded <= @asOf';

const cacheOf = modelCache<string, { seq: number; run: Run<Change>; shown?: LoggedRun }>(CACHED_CALLS);

/** How many events its view is made of, and the last of them. */
export function eventsOfRun(view: View, name: RunName): { count?: number; seq?: number | null } {
  const sql = `SELECT count(*) AS count, max(seq) AS seq FROM marks m WHERE ${OF_THE_RUN}`;
  return view.one<{ count: number; seq: number | null }>(sql, keysOf(name, KINDS)) ?? {};
}

/** What passengers see of a run. Undefined while it has no timetable. The answer is shared: do not alter it. */
export function viewOfRun(view: View, name: RunName): LoggedRun | undefined {
  const { count, seq } = eventsOfRun(view, name);
  if (!seq) return undefined;
  // Events are only added. So the present run takes in the new ones, and their number and the last name a past one.
  const key = view.isPast ? `${count} ${seq}` : `${name.departureDate}/${name.trainNumber}`;
  const cached = cacheOf(view).get(key);
  if (cached?.seq === seq) return cached.shown;
  const rows = rowsOf(view, name, KINDS, cached?.seq);
  const run = fold(view, rows, cached?.run);
  const shown = show(run);
  cacheOf(view).set(
    key,
    { seq: rows.at(-1)?.seq ?? seq, run, shown },
    { size: 1 + (shown?.calls.length ?? 0) },
  );
  return shown;
}

/** As `viewOfRun`. More runs than the cache holds go past it, as they would only push each other and the boards' out. */
export function viewerFor(runs: number): typeof viewOfRun {
  return runs > CACHED_RUNS ? (view, name) => show(fold(view, rowsOf(view, name, KINDS))) : viewOfRun;
}

export function runOf(view: View, name: RunName): Run<Change> {
  return fold(view, rowsOf(view, name, KINDS));
}

export function timetableInForce(view: View, name: RunName): EventRow | undefined {
  const rows = rowsOf(view, name, ['timetable']);
  const { inForce } = fold(view, rows);
  return view.bySeq(rows.findLast(({ id }) => id === inForce?.id)?.seq ?? null);
}

function keysOf(
  { departureDate, trainNumber }: RunName,
  kinds: readonly string[],
): Record<string, string | undefined> {
  const [a, b, c] = kinds.map((kind) => keys.train(trainNumber, departureDate, kind));
  return { a, b, c };
}

/** A timetable's data is left out, as only the one in force is needed. */
function rowsOf(view: View, name: RunName, kinds: readonly string[], after = 0): EventRow[] {
  return view.all(
    `SELECT e.seq, e.id, e.kind, e.time, e.recorded, e.version, e.replaces, iif(e.kind = 'timetable', NULL, e.data) AS data
     FROM ${MARKED} WHERE ${OF_THE_RUN} AND m.seq > @after ORDER BY m.seq`,
    { ...keysOf(name, kinds), after },
  );
}

function fold(view: View, rows: readonly EventRow[], run: Run<Change> = NEW_RUN): Run<Change> {
  const lastWhole = rows.findLastIndex(({ kind, replaces }) => kind === 'judgement' && replaces);
  return rows
    .filter(({ kind, data }, index) => kind !== 'judgement' || (data !== null && index >= lastWhole))
    .reduce((before, row) => evolve(before, eventOf(view, row)), run);
}

function eventOf(view: View, row: EventRow): RunEvent<Change> {
  if (row.kind === 'trackchange') return { change: logged<TrackChange>(row) };
  if (row.kind === 'judgement') return { judgement: { stations: [], ...dataOf<Partial<Judgement>>(row) } };
  const { seq, id, version, replaces } = row;
  const heading = { id, version: version ?? 0, latest: replaces === null ? undefined : replaces === 1 };
  return { version: versionOf(heading, () => dataOf<Timetable>(view.bySeq(seq) as EventRow)) };
}

function show(run: Run<Change>): LoggedRun | undefined {
  const shown = runView(run);
  return shown && run.inForce && { timetableId: run.inForce.id, ...shown };
}
