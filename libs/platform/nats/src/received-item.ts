import type { Fault } from '@kulkutie/basics';
import { eventId, type PackedBytes, type Receipt } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';

/** One received message on its way from ingest to validation. A message on `kulkutie.decoded.>` is an array of these. */
export interface ReceivedItem {
  readonly kind: string;
  readonly sender: string;
  readonly msgId?: string;
  readonly receipt: Receipt;
  /** How many items its payload had. */
  readonly count: number;
  readonly format: string;
  readonly bytes: PackedBytes;
  readonly shape?: unknown;
  /** Why it could not be read. */
  readonly faults?: readonly Fault[];
}

/** The ID that the item's event gets, whether it is accepted or rejected, and however often it is handled. */
export function idOfReceipt({ at, sequence, index }: Receipt): string {
  return eventId('receipt', at, sequence, index);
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
