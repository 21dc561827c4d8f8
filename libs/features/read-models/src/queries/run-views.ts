import type { Logged } from '@kulkutie/api-types';
import {
  evolve,
  type Judgement,
  NEW_RUN,
  type RunState,
  runView,
  type RunView,
  supersedes,
} from '@kulkutie/calls';
import type { Timetable, TrackChange } from '@kulkutie/kinds';
import { keys } from '../keys';
import { modelCache } from '../model-cache';
import { dataOf, type EventRow, MARKED, type View } from '../view';
import { loggedChange } from './alerts';
import type { RunName } from './run-events';

export interface LoggedRun extends RunView<Logged<TrackChange>> {
  /** The event ID of the timetable in force. */
  readonly timetableId: string;
}

/** Bounds the memory that the cache takes. */
const CACHED_CALLS = 25_000;
/** About as many as fit in it. */
const CACHED_RUNS = 600;

const cacheOf = modelCache<string, LoggedRun>(CACHED_CALLS);

/** What passengers see of a run. Undefined while it has no timetable. The answer is shared: do not alter it. */
export function viewOfRun(view: View, name: RunName): LoggedRun | undefined {
  const cache = cacheOf(view);
  const stamp = stampOf(view, name);
  const cached = cache.get(stamp);
  if (cached) return cached;
  const run = readRun(view, name);
  if (run) cache.set(stamp, run, { size: run.calls.length + 1 });
  return run;
}

/** As `viewOfRun`. More runs than the cache holds go past it, as they would only push each other and the boards' out. */
export const viewerFor = (runs: number): typeof viewOfRun => (runs > CACHED_RUNS ? readRun : viewOfRun);

/** Events are only added, so the number of a run's events and the last of them name its view, whatever `asOf` is. */
function stampOf(view: View, { departureDate, trainNumber }: RunName): string {
  const [a, b, c] = (['timetable', 'judgement', 'trackchange'] as const).map((kind) =>
    keys.train(trainNumber, departureDate, kind),
  );
  const sql = `SELECT count(*) || ' ' || max(seq) AS stamp FROM marks WHERE key IN (@a, @b, @c) AND recorded <= @asOf`;
  return view.one<{ stamp: string | null }>(sql, { a, b, c })?.stamp ?? '';
}

function readRun(view: View, name: RunName): LoggedRun | undefined {
  const { departureDate, trainNumber } = name;
  const versions = versionsOf(view, name);
  const current = view.bySeq(inForce(versions)?.seq ?? null);
  if (!current) return undefined;
  const run = stateOf(view, name);
  // 0.1.0 did not say whether a version was the latest.
  const first = inForce(versions.filter(({ replaces }) => replaces === null)) ?? versions[0];
  const opening = run.calls || first?.seq === current.seq ? undefined : view.bySeq(first?.seq ?? null);
  return {
    timetableId: current.id,
    ...runView({
      run,
      opening: opening && dataOf<Timetable>(opening),
      current: dataOf<Timetable>(current),
      changes: view.under(keys.train(trainNumber, departureDate, 'trackchange')).map(loggedChange),
    }),
  };
}

type Version = Pick<EventRow, 'seq' | 'replaces'> & { readonly version: number };

function versionsOf(view: View, { departureDate, trainNumber }: RunName): Version[] {
  return view.all<Version>(
    `SELECT e.seq, e.version, e.replaces FROM ${MARKED} WHERE m.key = @key AND m.recorded <= @asOf ORDER BY m.seq`,
    { key: keys.train(trainNumber, departureDate, 'timetable') },
  );
}

export function timetableInForce(view: View, name: RunName): EventRow | undefined {
  return view.bySeq(inForce(versionsOf(view, name))?.seq ?? null);
}

function inForce(versions: readonly Version[]): Version | undefined {
  return versions.reduce<Version | undefined>((current, next) => {
    const latest = next.replaces === null ? undefined : next.replaces === 1;
    return supersedes({ version: next.version, latest }, current) ? next : current;
  }, undefined);
}

/** Adds up the judgements from the last that holds the whole state. */
function stateOf(view: View, { departureDate, trainNumber }: RunName): RunState {
  const judgements = `${MARKED} WHERE m.key = @key AND m.recorded <= @asOf`;
  const sql = `SELECT e.data FROM ${judgements} AND e.data IS NOT NULL
    AND m.seq >= (SELECT coalesce(max(m.seq), 0) FROM ${judgements} AND e.replaces) ORDER BY m.seq`;
  return view
    .all(sql, { key: keys.train(trainNumber, departureDate, 'judgement') })
    .reduce((run, row) => evolve(run, { stations: [], ...dataOf<Partial<Judgement>>(row) }), NEW_RUN);
}
