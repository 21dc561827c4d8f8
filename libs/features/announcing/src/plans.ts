import { LRUCache } from 'lru-cache';
import { type Plan, planOf, supersedes } from '@kulkutie/calls';
import type { Position } from '@kulkutie/event-log';
import { type Timetable, timetableStream } from '@kulkutie/kinds';
import { eventsOf, type StreamReader } from './stream-reading';

/** Each run's timetable as it stood at the event in hand, though the log may already hold later ones. */
export class Plans {
  // Room for 2,000 trains of 75 calls, in at most 50 MB. Trains take turns, so with too little every route costs a read.
  private readonly cache = new LRUCache<string, { readonly plan?: Plan }>({
    max: 10_000,
    maxSize: 160_000,
    sizeCalculation: ({ plan }) => 1 + (plan?.calls.length ?? 0),
  });

  constructor(private readonly log: StreamReader) {}

  async get(date: string, train: string, at: Position): Promise<Plan | undefined> {
    const stream = timetableStream(date, train);
    const cached = this.cache.get(stream);
    if (cached) return cached.plan;
    let plan: Plan | undefined;
    // Newest first, so that of a run's many versions only one is usually made into a plan.
    for await (const event of eventsOf(this.log, stream, { backwards: true, limit: 4 })) {
      if (event.position >= at) continue;
      try {
        const earlier = JSON.parse(event.data) as Timetable;
        if (earlier.latest === false) continue;
        if (!plan || !supersedes({ version: plan.version }, earlier)) plan = planOf(earlier);
        if (earlier.latest) break;
      } catch {
        // It was set aside when it came, and counted for nothing then either.
      }
    }
    this.cache.set(stream, { plan });
    return plan;
  }

  /** The run's plan before and after this timetable. Undefined if it is an old version. */
  async receive(timetable: Timetable, at: Position): Promise<{ previous?: Plan; plan: Plan } | undefined> {
    const { departureDate, trainNumber } = timetable;
    const previous = await this.get(departureDate, trainNumber, at);
    if (!supersedes(timetable, previous)) return undefined;
    const plan = planOf(timetable);
    this.cache.set(timetableStream(departureDate, trainNumber), { plan });
    return { previous, plan };
  }
}
