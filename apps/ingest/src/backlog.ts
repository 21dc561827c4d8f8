import { jetStreams } from '@kulkutie/contracts';
import type { ReceivedItem } from '@kulkutie/decoder';
import type { StreamCheckpoint, StreamMessage } from '@kulkutie/nats';
import { storedBytesOf } from '@kulkutie/runtime';
import { HELD_BYTES, heldBytesOf, type Mark, SenderQueue } from './sender-queue';

/** All before its own mark is dealt with. So is all through `read`, but for the senders in `waiting`. */
export interface InputCheckpoint extends StreamCheckpoint {
  readonly read?: Mark;
  readonly waiting?: readonly (readonly [key: string, mark: Mark])[];
}

/** A part of the stream that can be removed: all before the checkpoint, or all of one sender's. */
export interface Trim {
  readonly before: StreamCheckpoint;
  readonly filter?: string;
}

const ALL_HELD_BYTES = 4 * HELD_BYTES;
/** A checkpoint must fit a NATS message. With no list, more is passed on again after a restart. */
const MAX_LISTED = 200;
const stream = jetStreams.in;

export const keyOf = (subject: string): string => subject.split('.').slice(3).join('.');

/** A sender's subjects, unless it has named itself with a wildcard or not at all. */
export const filterOf = (key: string): string | undefined =>
  /^[^*>\s]+$/.test(key) ? `kulkutie.in.*.${key}` : undefined;

/** What waits in the input stream, as a queue for each sender. */
export class Backlog {
  readonly queues = new Map<string, SenderQueue>();
  /** Dealt with since the last trim. */
  freedBytes = 0;
  private heldBytes = 0;
  private read: Mark | undefined;
  private readonly resumed: ReadonlyMap<string, Mark>;
  private readonly untrimmed = new Map<string, { bytes: number; last: Mark }>();

  /** @param start Only if it is known to be of this stream. */
  constructor(private readonly start?: InputCheckpoint) {
    this.resumed = new Map(start?.waiting);
  }

  /** In the stream's order. */
  add(payload: StreamMessage): void {
    const { sequence, at } = payload;
    const key = keyOf(payload.subject);
    this.read = { sequence, at };
    const items = this.passedBefore(key, payload);
    if (items === Infinity) return this.free(key, payload);
    const queue = this.queues.get(key) ?? new SenderQueue(key, { sequence, at, items });
    this.queues.set(key, queue);
    this.heldBytes -= queue.heldBytes;
    queue.add(payload, this.heldBytes < ALL_HELD_BYTES);
    this.heldBytes += queue.heldBytes;
  }

  refill(queue: SenderQueue, payloads: readonly StreamMessage[], through: number): void {
    queue.refill(payloads, through);
    for (const payload of payloads) this.heldBytes += heldBytesOf(payload);
    if (queue.isEmpty) this.queues.delete(queue.key);
  }

  take(queue: SenderQueue): ReceivedItem | undefined {
    const { item, finished } = queue.take() ?? {};
    if (finished) {
      this.heldBytes -= heldBytesOf(finished);
      this.free(queue.key, finished);
      if (queue.isEmpty) this.queues.delete(queue.key);
    }
    return item;
  }

  /** Counts what has been taken as dealt with. Undefined until something has been read. */
  checkpoint(): InputCheckpoint | undefined {
    const { start } = this;
    if (!this.read) return undefined;
    const marks = new Map([...this.queues].map(([key, { mark }]) => [key, mark]));
    let { read } = this;
    let oldest = read;
    for (const mark of marks.values()) if (mark.sequence <= oldest.sequence) oldest = mark;
    if (start?.read && start.read.sequence > read.sequence) {
      // The reading has not yet come to where it was, and what it was ahead with still holds.
      for (const [key, mark] of this.resumed) {
        if (!marks.has(key)) marks.set(key, mark.sequence > read.sequence ? mark : read);
      }
      read = start.read;
    }
    const isListed = marks.size > 0 && marks.size <= MAX_LISTED;
    return { stream, ...oldest, ...(isListed && { read, waiting: [...marks] }) };
  }

  /** A sender that waits keeps its place in the stream, and so the others' payloads are removed around it. */
  trims(checkpoint: StreamCheckpoint): Trim[] {
    const trims: Trim[] = [{ before: checkpoint }];
    for (const [key, { bytes, last }] of this.untrimmed) {
      const filter = filterOf(key);
      const isAhead = last.sequence > checkpoint.sequence;
      if (isAhead && filter && bytes < this.freedBytes / 32) continue;
      if (isAhead && filter) trims.push({ before: { stream, ...last }, filter });
      this.untrimmed.delete(key);
    }
    this.freedBytes = 0;
    return trims;
  }

  /** How many of a payload's items were passed on before the start. */
  private passedBefore(key: string, { sequence, at }: StreamMessage): number {
    const mark = this.resumed.get(key) ?? this.start?.read ?? this.start;
    // A stream that has lost its end gives the same sequences to later payloads.
    if (!mark || sequence > mark.sequence || at > mark.at) return 0;
    return sequence < mark.sequence ? Infinity : (mark.items ?? Infinity);
  }

  private free(key: string, payload: StreamMessage): void {
    const bytes = storedBytesOf(payload);
    const last = { sequence: payload.sequence, at: payload.at };
    this.untrimmed.set(key, { bytes: bytes + (this.untrimmed.get(key)?.bytes ?? 0), last });
    this.freedBytes += bytes;
  }
}
