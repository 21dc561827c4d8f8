import type { EventLog, ReadOptions, StoredEvent } from '@kulkutie/event-log';

export type StreamReader = Pick<EventLog, 'read'>;

/** A stream page by page, so that a long one is never in memory whole. */
export async function* eventsOf(
  log: StreamReader,
  stream: string,
  { from, backwards = false, limit = 200 }: ReadOptions = {},
): AsyncGenerator<StoredEvent> {
  for (let next = from; next !== -1;) {
    const page = await log.read(stream, { from: next, backwards, limit });
    yield* page;
    const last = page.at(-1);
    if (!last || page.length < limit) return;
    next = last.revision + (backwards ? -1 : 1);
  }
}
