import { LRUCache } from 'lru-cache';
import { fault } from '@kulkutie/basics';
import { eventId, type Receipt, type Rejection } from '@kulkutie/contracts';
import { type EventLog, packBytes, type SealedEvent, unseal, whyUnfit } from '@kulkutie/event-log';
import type { ReceivedItem } from '@kulkutie/nats';
import { rejectedEvent, rejectionStream } from './events';

/** This many of a payload's rejections have an event each. */
export const OWN_REJECTIONS = 100;

/** The payload's bytes, if the input stream still has them. */
export type ReadPayload = (receipt: Receipt) => Promise<Uint8Array | undefined>;

interface PayloadState {
  /** The last item that was rejected, and how many were. One that is seen again is not counted again. */
  lastIndex: number;
  count: number;
  /** The first item that the shared event stands for. Null if there is no such event, and undefined if not known. */
  sharedFrom?: number | null;
}

/** An event costs kilobytes and `{}` two bytes, so past a limit a payload's rejections share one, which holds the payload. */
export class SharedRejections {
  private readonly payloads = new LRUCache<string, PayloadState>({ max: 10_000 });

  constructor(
    private readonly log: Pick<EventLog, 'read'>,
    private readonly readPayload: ReadPayload | undefined,
  ) {}

  /** Counts a rejection. */
  count({ receipt, count }: ReceivedItem): void {
    if (count <= OWN_REJECTIONS) return;
    const state = this.payloads.get(keyOf(receipt)) ?? { lastIndex: -1, count: 0 };
    this.payloads.set(keyOf(receipt), state);
    if (receipt.index <= state.lastIndex) return;
    state.lastIndex = receipt.index;
    state.count++;
  }

  /** For a rejection that has been counted: the ID that it shares, if any, and that event if it is yet to be logged. */
  async share(
    item: ReceivedItem,
    rejection: Rejection,
  ): Promise<{ id: string; event?: SealedEvent } | undefined> {
    const { receipt, count } = item;
    const state = this.payloads.get(keyOf(receipt));
    if (!state || !this.readPayload || receipt.index < OWN_REJECTIONS) return undefined;
    const id = eventId('receipt', receipt.at, receipt.sequence, 'rest');
    if (state.sharedFrom === undefined) {
      const [logged] = await this.log.read(rejectionStream(id));
      state.sharedFrom = logged ? unseal<Rejection>(logged).data.index : null;
    }
    if (state.sharedFrom !== null) return receipt.index >= state.sharedFrom ? { id } : undefined;
    const payload = state.count > OWN_REJECTIONS ? await this.readPayload(receipt) : undefined;
    if (!payload) return undefined;
    const complaint =
      `is past the first ${OWN_REJECTIONS} rejections in a payload of ${count}; ` +
      'this event stands for it and the later ones, and holds the whole payload';
    const errors = [fault('MANY_REJECTED', '', complaint), ...rejection.errors];
    const event = rejectedEvent(id, { ...item, bytes: packBytes(payload) }, { ...rejection, errors });
    if (whyUnfit(event)) return undefined;
    state.sharedFrom = receipt.index;
    return { id, event };
  }
}

const keyOf = ({ at, sequence }: Receipt): string => `${at}-${sequence}`;
