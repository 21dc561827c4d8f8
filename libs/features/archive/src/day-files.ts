import { helsinkiDay, isoTime } from '@kulkutie/basics';
import type { ArchiveFile } from '@kulkutie/contracts';
import { isFirstRules, type StoredEvent } from '@kulkutie/event-log';
import { type Draft, draftFile } from './archive-file';
import { type Sealer, sealText } from './seal';

/** Writes events, which go on from `sealer`, to a file for each day. It stops after `most` files. */
export async function draftDays(
  folder: string,
  events: AsyncIterable<StoredEvent>,
  sealer: Sealer,
  most: number,
): Promise<Draft[]> {
  const drafts: Draft[] = [];
  const source = events[Symbol.asyncIterator]();
  try {
    for (let next = await source.next(); !next.done && drafts.length < most;) {
      const after = sealer.events > 0 ? sealer.seal : undefined;
      const types: Record<string, number> = {};
      let [day, from, to] = ['', Infinity, 0];
      async function* oneDay(): AsyncIterable<StoredEvent> {
        for (; !next.done; next = await source.next()) {
          const event = next.value;
          // The first rules hold from the beginning of time. Formats 1 and 2 have times that step back.
          if (!isFirstRules(event)) {
            const own = helsinkiDay(event.recordedAt);
            if (own > (day ||= own)) return;
            [from, to] = [Math.min(from, event.recordedAt), Math.max(to, event.recordedAt)];
          }
          types[event.type] = (types[event.type] ?? 0) + 1;
          sealer.add(event);
          yield event;
        }
      }
      const describe = (): ArchiveFile => ({
        // The number keeps the parts of one day apart, and in order.
        name: `${day}.${String(sealer.events).padStart(12, '0')}.jsonl.br`,
        day,
        from: isoTime(Math.min(from, to)),
        to: isoTime(to),
        first: (after?.events ?? 0) + 1,
        last: sealer.events,
        seal: sealText(sealer.seal),
        types,
      });
      const draft = await draftFile(folder, after, oneDay(), describe);
      drafts.push(draft);
    }
    return drafts;
  } finally {
    await source.return?.();
  }
}

/** Whether a name is of the form that `draftDays` gives. */
export const isDayFile = (name: string): boolean => /^[\d-]{10}\.\d+\.jsonl\.br$/.test(name);
