import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Position, ReadOptions, StoredEvent } from './event-log.port';

// What the SQL stores share: they number their events from 1, and are read a bounded batch at a time.

export interface Batch {
  readonly events: StoredEvent[];
  /** It ended at a limit, so there may be more. */
  readonly full: boolean;
}

export function positionOf(number: number | string): Position {
  return String(number).padStart(16, '0');
}

export function numberAt(position: Position | undefined): number {
  if (position !== undefined && !/^\d{16}$/.test(position))
    throw new RangeError(`${position} is not a position in this log`);
  return Number(position ?? 0);
}

export async function readStream(
  { from, backwards, limit = Infinity }: ReadOptions,
  batchFrom: (revision: number, limit: number) => Promise<Batch>,
): Promise<StoredEvent[]> {
  const events: StoredEvent[] = [];
  let next = from ?? (backwards ? Number.MAX_SAFE_INTEGER : 0);
  while (events.length < limit) {
    if (events.length > 0) await nextTurn();
    const batch = await batchFrom(next, limit - events.length);
    events.push(...batch.events);
    if (!batch.full) break;
    next = (events.at(-1)?.revision ?? next) + (backwards ? -1 : 1);
  }
  return events;
}

export async function* readToEnd(
  after: Position | undefined,
  batchAfter: (position: Position | undefined) => Promise<Batch>,
): AsyncIterable<StoredEvent[]> {
  for (;;) {
    const { events, full } = await batchAfter(after);
    after = events.at(-1)?.position;
    if (events.length > 0) yield events;
    if (!full) return;
    await nextTurn();
  }
}
