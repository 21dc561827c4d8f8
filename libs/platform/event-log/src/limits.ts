import { bytesOfAttachments, SALT_BYTES } from './attachments';
import { type Append, MAX_EVENT_BYTES, MAX_ORIGINAL_BYTES, type SealedEvent } from './event-log.port';

/** A batch ends once it has reached either of these. */
export const BATCH_EVENTS = 500;
export const BATCH_CHARACTERS = 1_000_000;

export const MAX_ATTACHMENT_BYTES = SALT_BYTES + MAX_ORIGINAL_BYTES;
/** EventStoreDB keeps an event's attachments in the stream of this name and the event's ID. */
export const ATTACHMENT_STREAMS = 'attachments-';
const MAX_STREAM_NAME = 200;

export function charactersOf(event: SealedEvent & { readonly original?: Buffer }): number {
  return event.data.length + event.meta.length + bytesOfAttachments(event) + (event.original?.length ?? 0);
}

/** Why no log can hold this event, if that is so. All stores refuse alike, so a log can move to any. */
export function whyUnfit(event: SealedEvent): string | undefined {
  const { stream, data, meta, attachments } = event;
  if (
    stream === '' ||
    stream.startsWith('$') ||
    stream.startsWith(ATTACHMENT_STREAMS) ||
    stream.length > MAX_STREAM_NAME
  ) {
    return `a stream's name has 1 to ${MAX_STREAM_NAME} characters and does not start with $ or ${ATTACHMENT_STREAMS}`;
  }
  // A character takes three bytes at most, so few events need counting.
  if (charactersOf(event) * 3 <= MAX_EVENT_BYTES) return undefined;
  if ((attachments?.original?.length ?? 0) > MAX_ATTACHMENT_BYTES)
    return `its original has more than ${MAX_ORIGINAL_BYTES} bytes`;
  const bytes = Math.max(Buffer.byteLength(data) + Buffer.byteLength(meta), attachments?.text?.length ?? 0);
  return bytes > MAX_EVENT_BYTES ? `it has ${bytes} bytes, and the limit is ${MAX_EVENT_BYTES}` : undefined;
}

export function continues(
  before: SealedEvent,
  { stream, revision, previous = before.hash }: SealedEvent,
): boolean {
  return stream === before.stream && revision === before.revision + 1 && previous === before.hash;
}

export function checkAppends(appends: readonly Append[]): void {
  for (const { events } of appends) {
    events.forEach((event, index) => {
      const before = events[index - 1];
      const follows = !before || continues(before, event);
      const cause = follows ? whyUnfit(event) : 'an append holds consecutive events of one stream';
      if (cause) throw new RangeError(`event ${event.id} cannot be stored: ${cause}`);
    });
  }
}
