import { jetStreams } from '@kulkutie/contracts';
import { OrderedReader, type StreamMessage } from '@kulkutie/nats';
import type { ServiceContext } from '@kulkutie/runtime';
import { filterOf, keyOf } from './backlog';
import { HELD_BYTES, heldBytesOf } from './sender-queue';

/** Reads the first of a sender's payloads in a stretch of the input stream, and tells how far that took it. */
export async function readAgain(
  { nats, jsm }: ServiceContext,
  key: string,
  { from, through }: { readonly from: number; readonly through: number },
  signal: AbortSignal,
): Promise<{ payloads: StreamMessage[]; through: number }> {
  const reader = await OrderedReader.open(nats, jsm, jetStreams.in, from, filterOf(key));
  const payloads: StreamMessage[] = [];
  let bytes = 0;
  try {
    // An operator may have purged them.
    if (reader.pending === 0) return { payloads, through };
    for await (const batch of reader.batches(signal)) {
      for (const payload of batch) {
        if (payload.sequence <= through && keyOf(payload.subject) === key) payloads.push(payload);
        if (payload.sequence >= through) return { payloads, through };
        bytes += heldBytesOf(payload);
        if (payload.pending === 0 || bytes >= HELD_BYTES / 2) return { payloads, through: payload.sequence };
      }
    }
    return { payloads: [], through: from - 1 };
  } finally {
    await jsm.consumers.delete(jetStreams.in, reader.consumer).catch(() => undefined);
  }
}
