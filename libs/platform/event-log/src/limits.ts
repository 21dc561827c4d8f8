import { type Append, MAX_EVENT_BYTES, type SealedEvent } from './event-log.port';

/** A batch ends once it has reached either of these. */
export const BATCH_EVENTS = 500;
export const BATCH_CHARACTERS = 1_000_000;

const MAX_STREAM_NAME = 200;

export function charactersOf({ data, meta }: SealedEvent): number {
  return data.length + meta.length;
}

/** Why no log can hold this event, if that is so. Both adapters refuse alike, so any log can move to either. */
export function whyUnfit(event: SealedEvent): string | undefined {
  const { stream, data, meta } = event;
  if (stream === '' || stream.startsWith('$') || stream.length > MAX_STREAM_NAME) {
    return `a stream's name has 1 to ${MAX_STREAM_NAME} characters and does not start with $`;
  }
  // A character takes three bytes at most, so few events need counting.
  if (charactersOf(event) * 3 <= MAX_EVENT_BYTES) return undefined;
  const bytes = Buffer.byteLength(data) + Buffer.byteLength(meta);
  return bytes > MAX_EVENT_BYTES ? `it has ${bytes} bytes, and the limit is ${MAX_EVENT_BYTES}` : undefined;
}

export function checkAppends(appends: readonly Append[]): void {
  for (const { events } of appends) {
    events.forEach((event, index) => {
      const before = events[index - 1];
      const follows = !before || (event.stream === before.stream && event.revision === before.revision + 1);
      const cause = follows ? whyUnfit(event) : 'an append holds consecutive events of one stream';
      if (cause) throw new RangeError(`event ${event.id} cannot be stored: ${cause}`);
    });
  }
}
