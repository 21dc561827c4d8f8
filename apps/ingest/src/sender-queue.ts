import type { StreamCheckpoint, StreamMessage } from '@kulkutie/nats';
import { storedBytesOf } from '@kulkutie/runtime';
import { eachItemOf, type ReceivedItem, senderOf } from '@kulkutie/decoder';

/** A place in the input stream. */
export type Mark = Omit<StreamCheckpoint, 'stream'>;

/** The most of one sender's payloads that is kept in memory. The rest is read again from the stream. */
export const HELD_BYTES = 8 * 1024 * 1024;
/** What a payload takes in memory, beside its data. */
const MESSAGE_BYTES = 600;

export const heldBytesOf = ({ data }: StreamMessage): number => data.length + MESSAGE_BYTES;

/** One sender's payloads that wait, of every kind, in the order in which they came. */
export class SenderQueue {
  readonly sender: string;
  payloads = 0;
  storedBytes = 0;
  heldBytes = 0;
  /** The stretch of the stream in which its payloads are not held. */
  unread: { from: number; through: number } | undefined;
  private readonly held: StreamMessage[] = [];
  private items: Iterator<ReceivedItem, undefined> | undefined;

  /**
   * @param key What follows the kind in its subjects.
   * @param mark How far it has come.
   */
  constructor(
    readonly key: string,
    public mark: Mark,
  ) {
    this.sender = senderOf(key);
  }

  get isEmpty(): boolean {
    return this.held.length === 0 && !this.unread;
  }

  add(payload: StreamMessage, mayHold: boolean): void {
    if (this.isEmpty || (mayHold && !this.unread && this.heldBytes < HELD_BYTES)) this.hold(payload);
    else this.unread = { from: this.unread?.from ?? payload.sequence, through: payload.sequence };
    this.payloads++;
    this.storedBytes += storedBytesOf(payload);
  }

  /** `payloads` are all that it has in the stream from the start of `unread` through a sequence. */
  refill(payloads: readonly StreamMessage[], through: number): void {
    for (const payload of payloads) this.hold(payload);
    const last = this.unread?.through ?? 0;
    this.unread = through < last ? { from: through + 1, through: last } : undefined;
  }

  /** The next item, if one is held, and its payload if it is the last of that. */
  take(): { item: ReceivedItem; finished?: StreamMessage } | undefined {
    const [payload] = this.held;
    if (!payload) return undefined;
    const { sequence, at } = payload;
    this.items ??= eachItemOf(payload, this.mark.sequence === sequence ? (this.mark.items ?? 0) : 0);
    // After an upgrade, a payload may give fewer items than were counted. It is then passed on again.
    const item = this.items.next().value ?? (this.items = eachItemOf(payload, 0)).next().value;
    if (!item) throw new Error(`payload ${sequence} gave no item`);
    if (item.receipt.index + 1 < item.count) {
      this.mark = { sequence, at, items: item.receipt.index + 1 };
      return { item };
    }
    this.items = undefined;
    this.held.shift();
    this.payloads--;
    this.storedBytes -= storedBytesOf(payload);
    this.heldBytes -= heldBytesOf(payload);
    const [next] = this.held;
    this.mark = next ? { sequence: next.sequence, at: next.at, items: 0 } : { sequence, at };
    return { item, finished: payload };
  }

  private hold(payload: StreamMessage): void {
    this.held.push(payload);
    this.heldBytes += heldBytesOf(payload);
  }
}
