import { addDays } from '@kulkutie/basics';
import {
  isRouteOf,
  type Judgement,
  type Plan,
  type Route,
  routeDaysAround,
  runDatesAround,
  waitingRoute,
} from '@kulkutie/calls';
import { type EventMeta, JUDGEMENT } from '@kulkutie/contracts';
import type { Position } from '@kulkutie/event-log';
import { runStream, undatedStream } from './stream-names';
import { eventsOf, type StreamReader } from './stream-reading';

export interface WaitingRoute extends Route {
  readonly routeSetId: string;
  readonly position: Position;
}

/** A route with the calendar day for its date waits with the next run, or the one before. */
function datesAround(departureDate: string): string[] {
  return [-1, 0, 1].map((days) => addDays(departureDate, days));
}

/** The streams in which a run's routes may be waiting. */
export function waitingStreams({ departureDate, trainNumber }: Plan): string[] {
  return [
    ...datesAround(departureDate).map((date) => runStream(date, trainNumber)),
    ...routeDaysAround(departureDate).map((day) => undatedStream(day, trainNumber)),
  ];
}

/**
 * The routes that wait for this plan, in log order. They are kept in the log alone, however many there are.
 * @param settled For each stream, the revision before which no route waits for this run. It is moved on.
 */
export async function waitingRoutes(
  log: StreamReader,
  plan: Plan,
  settled: Map<string, number>,
): Promise<WaitingRoute[]> {
  const waiting: WaitingRoute[] = [];
  const candidates: string[] = [];
  const reached = new Map<string, number>();
  const taken = new Set<string>();
  const scanned = new Set<string>();
  const scan = async (stream: string): Promise<void> => {
    if (scanned.has(stream)) return;
    scanned.add(stream);
    const events = eventsOf(log, stream, { from: settled.get(stream), limit: 50 });
    for await (const { type, data, meta, position, revision } of events) {
      reached.set(stream, revision + 1);
      if (type !== JUDGEMENT) continue;
      const { causedBy: routeSetId = '', time } = JSON.parse(meta) as EventMeta;
      const judgement = JSON.parse(data) as Judgement;
      if (judgement.waited) taken.add(routeSetId);
      // A run's waiting routes are all judged before its first that did not wait.
      else if (judgement.timetableVersion !== undefined) return void reached.set(stream, revision);
      const route = waitingRoute(judgement, Date.parse(time), plan);
      if (!route) continue;
      candidates.push(routeSetId);
      if (isRouteOf(plan, route)) waiting.push({ ...route, routeSetId, position });
    }
  };
  await Promise.all(waitingStreams(plan).map(scan));
  // Another run may have taken a route already.
  const days = new Set(waiting.map(({ routeSetAt }) => routeSetAt.slice(0, 10)));
  const found = [...waiting];
  for (const date of [...days].flatMap(runDatesAround)) await scan(runStream(date, plan.trainNumber));
  if (candidates.every((id) => taken.has(id)))
    for (const [stream, revision] of reached) settled.set(stream, revision);
  return found
    .filter(({ routeSetId }) => !taken.has(routeSetId))
    .sort((a, b) => (a.position < b.position ? -1 : 1));
}
