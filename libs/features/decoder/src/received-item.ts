import type { Fault } from '@kulkutie/basics';
import {
  eventId,
  type Holder,
  type Mapping,
  type MappingRef,
  type PackedBytes,
  type Pauses,
  type Receipt,
} from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';

/** One received message on its way from ingest to validation. */
export interface ReceivedItem {
  readonly kind: string;
  readonly sender: string;
  /** Unknown on a NATS that lacks the accounts. */
  readonly by?: Holder;
  readonly msgId?: string;
  readonly receipt: Receipt;
  /** How many items its payload had. */
  readonly count: number;
  readonly format: string;
  readonly mapping?: MappingRef;
  readonly bytes: PackedBytes;
  readonly shape?: unknown;
  /** `bytes` are the JSON of `shape`, which therefore need not travel beside them. */
  readonly verbatim?: boolean;
  /** Why it could not be read. */
  readonly faults?: readonly Fault[];
  /** Only where its payload is not in its sender's queue: the stream that holds it, and the ID that it has there. */
  readonly elsewhere?: { readonly stream: string; readonly id: string };
}

/** The items have their verdicts in the log, unless their sender is paused, or they need these `mappings` first. */
export interface ValidationAnswer {
  readonly pauses: Pauses;
  readonly mappings?: readonly Mapping[];
}

/** The ID that the item's event gets, whether it is accepted or rejected, and however often it is handled. */
export function idOfItem({
  sender,
  receipt,
  elsewhere,
}: Pick<ReceivedItem, 'sender' | 'receipt' | 'elsewhere'>): string {
  return elsewhere?.id ?? eventId('receipt', sender, receipt.at, receipt.sequence, receipt.index);
}

export function tooLarge(limit: number): Fault {
  return {
    code: 'TOO_LARGE',
    field: '',
    message: `the message and its received bytes take more than ${limit} bytes together; send a smaller one`,
  };
}

export function crashed(error: unknown): Fault {
  const cause = messageOf(error).slice(0, 300);
  return {
    code: 'INTERNAL',
    field: '',
    message: `the platform failed on this message (${cause}); tell its operator`,
  };
}
