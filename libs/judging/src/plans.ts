import { LRUCache } from 'lru-cache';
import type { Position } from '@kulkutie/event-log';
import type { Timetable } from '@kulkutie/timetables';
import { type Plan, planOf, supersedes } from '@kulkutie/track-changes';
import { eventsOf, type StreamReader } from './stream-reading';

const streamOf = (date: string, train: string): string => `timetable-${date}-${train}`;

function afterArrival(current: Plan | undefined, timetable: Timetable): Plan | undefined {
  return supersedes(timetable, current) ? planOf(timetable) : current;
}

/** Each run's timetable as it stood at the event in hand, though the log may already hold later ones. */
export class Plans {
  // Room for a national day, in about 25 MB.
  private readonly cache = new LRUCache<string, { readonly plan?: Plan }>({
    max: 10_000,
    maxSize: 100_000,
    sizeCalculation: ({ plan }) => 1 + (plan?.callCount ?? 0),
  });

  constructor(private readonly log: StreamReader) {}

  async get(date: string, train: string, at: Position): Promise<Plan | undefined> {
    const stream = streamOf(date, train);
    const cached = this.cache.get(stream);
    if (cached) return cached.plan;
    let plan: Plan | undefined;
    for await (const event of eventsOf(this.log, stream, { limit: 20 })) {
      if (event.position >= at) break;
      try {
        plan = afterArrival(plan, JSON.parse(event.data) as Timetable);
      } catch {
        // It was set aside when it came, and counted for nothing then either.
      }
    }
    this.cache.set(stream, { plan });
    return plan;
  }

  /** The run's plan once this timetable has come. */
  async receive(timetable: Timetable, at: Position): Promise<Plan | undefined> {
    const { departureDate, trainNumber } = timetable;
    const plan = afterArrival(await this.get(departureDate, trainNumber, at), timetable);
    this.cache.set(streamOf(departureDate, trainNumber), { plan });
    return plan;
  }
}
