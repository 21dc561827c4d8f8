import type { Call, PlatformChoice } from '@kulkutie/api-types';
import { addDays, helsinkiDay, MINUTE_MS, passengerTrack } from '@kulkutie/basics';
import { dueUntil, lastRowOf } from '@kulkutie/calls';
import { callsHit } from '@kulkutie/conflicts';
import { flatMapInTurns } from '../turns';
import type { View } from '../view';
import { closing } from './closures';
import { platformsAt } from './registers';
import { runFacts, runsBetween } from './run-facts';
import { standingAt } from './standing';

/** Between one train's leaving a track and the next one's coming. */
const GAP_MILLIS = 3 * MINUTE_MS;

/** One train's time at a station. */
interface Visit {
  readonly callId: string;
  readonly trainNumber: string;
  readonly from: number;
  readonly until: number;
  /** If it is overdue, it is waited for until then. */
  readonly due: number;
  readonly hasCome: boolean;
  /** Those that it is shown on, or routed to against an override. */
  readonly tracks: readonly string[];
  /** Where it is planned to stop for passengers. */
  readonly platform?: string;
}

const visitsOfRun = runFacts<Visit>();

function visitOf(call: Call, trainNumber: string, hasPassengers = false): Visit {
  const [{ callId, arrival, departure }, last] = [call, lastRowOf(call)];
  const rows = [arrival, departure].flatMap((row) => (row && !row.cancelled ? row : []));
  const times = rows.map(({ expectedTime }) => Date.parse(expectedTime));
  const stop = hasPassengers ? rows.find(({ commercialStop }) => commercialStop) : undefined;
  return {
    callId,
    trainNumber,
    from: Math.min(...times),
    until: Math.max(...times),
    due: last.cancelled ? -Infinity : dueUntil(call, last),
    hasCome: arrival?.actualTime !== undefined,
    tracks: rows.flatMap((row) =>
      [row.shownTrack ?? row.plannedTrack ?? [], row.overriddenRouteTrack ?? []].flat(),
    ),
    platform: passengerTrack(stop?.plannedTrack ?? undefined),
  };
}

/** An overdue train that has not left is still there, and one whose delay is unknown may come at any moment. */
function asAt(now: number, visit: Visit): Visit {
  const { from, until, due, hasCome } = visit;
  return until < now && now <= due ? { ...visit, from: hasCome ? from : now, until: now } : visit;
}

/** The station's platforms, each with what keeps this call from it. Registers have gaps, so timetables name some too. */
export async function platformsFor(view: View, call: Call, now: number): Promise<PlatformChoice[]> {
  const { stationCode, arrival, departure } = call;
  const { from, until } = asAt(now, visitOf(call, ''));
  if (from > until) return [];
  const runs = runsBetween(view, addDays(helsinkiDay(from), -1), helsinkiDay(until + GAP_MILLIS)).filter(
    ({ places }) => places.includes(` ${stationCode}:`),
  );
  const askerOf = visitsOfRun(view, runs.length);
  const visits = await flatMapInTurns(runs, (name) =>
    askerOf(name)(stationCode, (run) =>
      run.calls.flatMap((one) =>
        one.stationCode === stationCode && !run.deleted
          ? visitOf(one, run.trainNumber, run.carriesPassengers)
          : [],
      ),
    ),
  );
  const meanwhile = visits
    .map((one) => asAt(now, one))
    .filter(
      (one) => one.callId !== call.callId && one.from < until + GAP_MILLIS && one.until > from - GAP_MILLIS,
    );
  const closures = closing(await standingAt(view, from)).filter(({ stations }) => stations.has(stationCode));
  const tracks = new Set([
    ...platformsAt(view, stationCode),
    ...visits.flatMap(({ platform }) => platform ?? []),
  ]);
  return [...tracks]
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
    .map((shownTrack) => {
      const moved = {
        stationCode,
        arrival: arrival && { ...arrival, shownTrack },
        departure: departure && { ...departure, shownTrack },
      };
      return {
        track: shownTrack,
        closedBy: closures.find((closure) => callsHit(closure, [moved]).length > 0)?.notification.id,
        takenBy: meanwhile.find(({ tracks }) => tracks.includes(shownTrack))?.trainNumber,
      };
    });
}
