import type { JetStreamClient } from '@nats-io/jetstream';
import { MsgHdrsImpl, type NatsConnection, nuid } from '@nats-io/transport-node';
import type { Outgoing } from './outgoing';

/** The server's limit. */
const MAX_BATCH = 1000;
/** The server stages a batch in files of its own, which costs about as much as this many publishes. */
const MIN_BATCH = 8;

/**
 * Stores messages directly after a stream's `sequence`, and gives its new last sequence. So after a lost message,
 * or a second publisher's, nothing is doubled or out of order: it fails, and the stream holds some first part.
 */
export async function publishAfter(
  nats: NatsConnection,
  js: JetStreamClient,
  sequence: number,
  messages: readonly Outgoing[],
): Promise<number> {
  for (let sent = 0; sent < messages.length;) {
    const left = messages.length - sent;
    const batch = messages.slice(sent, sent + (left < MIN_BATCH ? 1 : MAX_BATCH));
    const id = nuid.next();
    // The client's `startBatch` waits a round trip for the first message, and hides why a commit was refused.
    for (const [index, { subject, payload, headers: own }] of batch.entries()) {
      const isLast = index === batch.length - 1;
      const headers = MsgHdrsImpl.fromRecord({
        ...own,
        ...(index === 0 && { 'Nats-Expected-Last-Sequence': [`${sequence}`] }),
        ...(batch.length > 1 && { 'Nats-Batch-Id': [id], 'Nats-Batch-Sequence': [`${index + 1}`] }),
        ...(batch.length > 1 && isLast && { 'Nats-Batch-Commit': ['1'] }),
      });
      if (isLast) sequence = (await js.publish(subject, payload, { headers })).seq;
      else nats.publish(subject, payload, { headers });
    }
    sent += batch.length;
  }
  return sequence;
}
