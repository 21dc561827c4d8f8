import { type EventMeta, JUDGEMENT } from '@kulkutie/contracts';
import type { Position } from '@kulkutie/event-log';
import {
  chooseRun,
  type Judgement,
  type Plan,
  routeDaysAround,
  runDatesAround,
} from '@kulkutie/track-changes';
import { runStream, undatedStream } from './stream-names';
import { eventsOf, type StreamReader } from './stream-reading';

export interface JudgedRoute {
  readonly routeSetId: string;
  readonly position: Position;
  readonly judgement: Judgement;
}

/** The streams in which a run's routes may be waiting. */
export function waitingStreams(departureDate: string, train: string): string[] {
  const undated = routeDaysAround(departureDate).map((day) => undatedStream(day, train));
  return [runStream(departureDate, train), ...undated];
}

/** The routes that wait for this plan, in log order. They are kept in the log alone, however many there are. */
export async function waitingRoutes(log: StreamReader, plan: Plan, train: string): Promise<JudgedRoute[]> {
  const { departureDate } = plan;
  const waiting = new Map<string, JudgedRoute>();
  const runDates = new Set([departureDate]);
  await Promise.all(
    routeDaysAround(departureDate).map(async (day) => {
      for await (const route of judgedRoutes(log, undatedStream(day, train))) {
        const { judgement } = route;
        if (!judgement.waiting || judgement.passedOver?.includes(departureDate)) continue;
        if (!chooseRun(judgement, [plan])) continue;
        waiting.set(route.routeSetId, route);
        // Another run may have taken it already.
        runDatesAround(day).forEach((date) => runDates.add(date));
      }
    }),
  );
  for (const date of runDates) {
    for await (const route of judgedRoutes(log, runStream(date, train))) {
      const { judgement } = route;
      if (judgement.waited) waiting.delete(route.routeSetId);
      else if (judgement.timetableVersion !== undefined) break;
      else if (judgement.waiting && date === departureDate) waiting.set(route.routeSetId, route);
    }
  }
  return [...waiting.values()].sort((a, b) => (a.position < b.position ? -1 : 1));
}

async function* judgedRoutes(log: StreamReader, stream: string): AsyncGenerator<JudgedRoute> {
  for await (const { type, data, meta, position } of eventsOf(log, stream)) {
    if (type !== JUDGEMENT) continue;
    const { causedBy = '' } = JSON.parse(meta) as EventMeta;
    yield { routeSetId: causedBy, position, judgement: JSON.parse(data) as Judgement };
  }
}
