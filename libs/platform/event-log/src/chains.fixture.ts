import { randomUUID } from 'node:crypto';
import { eventId } from '@kulkutie/contracts';
import type { SealedEvent, StoredEvent } from './event-log.port';
import { seal, type StreamHead } from './hash-chain';

/** A name that no earlier run has used, as a real server keeps its streams. */
export const freshStream = (): string => `test-${randomUUID()}`;

export function chain(stream: string, count: number, data: unknown = {}, head?: StreamHead): SealedEvent[] {
  return Array.from({ length: count }, () => {
    const id = eventId(stream, (head?.revision ?? -1) + 1);
    const event = seal(stream, head, {
      id,
      type: 'kulkutie.test.v1',
      data,
      meta: { time: '2026-01-01T00:00:00.000Z' },
    });
    head = event;
    // No read gives it back, so comparisons must not see it.
    return Object.defineProperty(event, 'previous', { enumerable: false, value: event.previous });
  });
}

export const withoutPositions = (events: StoredEvent[]): SealedEvent[] =>
  events.map(({ position, recordedAt, ...event }) => event);

/** Reads until there are this many events, or to the end. */
export async function gather(
  batches: AsyncIterable<StoredEvent[]>,
  count = Infinity,
): Promise<StoredEvent[]> {
  const events: StoredEvent[] = [];
  for await (const batch of batches) if (events.push(...batch) >= count) break;
  return events;
}
