import { DELIVERIES_STREAM } from '@kulkutie/contracts';
import type { EventLog, Position, SealedEvent, StoredEvent } from './event-log.port';
import { isFirstRules } from './order-digest';

/** As it is written in the event. Empty if it cannot be read. */
export function timeTextOf({ meta }: Pick<StoredEvent, 'meta'>): string {
  return /"time":"([^"]+)"/.exec(meta)?.[1] ?? '';
}

/** NaN for an event whose time cannot be read. */
export function timeOf(event: Pick<StoredEvent, 'meta'>): number {
  return Date.parse(timeTextOf(event));
}

/** Where no time of recording was kept, the event's own time stands for it. */
export function recordedAtOf(event: Pick<SealedEvent, 'meta' | 'recordedAt'>): number {
  return event.recordedAt ?? (timeOf(event) || 0);
}

/** The time that a store gives an event while it holds the write lock. `latest` is the greatest given so far, or 0. */
export function recordingTime(event: SealedEvent, latest: number, now: number): number {
  if (event.imported) return recordedAtOf(event);
  // The first rules hold from the beginning, and an import may yet put older events after them.
  return isFirstRules(event) ? latest : Math.max(latest, now);
}

/** Where to read on from, to get all that was recorded at `time` or later. Undefined is the start of the log. */
export async function positionBefore(log: EventLog, time: number): Promise<Position | undefined> {
  let position = (await log.seek?.(time)) ?? (await deliveryRecordBefore(log, time))?.position;
  for await (const batch of log.readAll(position, { parts: 'none' })) {
    for (const event of batch) {
      if (event.recordedAt >= time) return position;
      position = event.position;
    }
  }
  return position;
}

/** Routing writes to this stream for as long as events come, so it indexes any store by time. */
async function deliveryRecordBefore(log: EventLog, time: number): Promise<StoredEvent | undefined> {
  const [last] = await log.read(DELIVERIES_STREAM, { backwards: true, limit: 1, parts: 'none' });
  let found: StoredEvent | undefined;
  for (let low = 0, high = last?.revision ?? -1; low <= high;) {
    const middle = Math.floor((low + high) / 2);
    const [event] = await log.read(DELIVERIES_STREAM, { from: middle, limit: 1, parts: 'none' });
    if (event && event.recordedAt < time) [found, low] = [event, middle + 1];
    else high = middle - 1;
  }
  return found;
}
