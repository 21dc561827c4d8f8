import { setTimeout as sleep } from 'node:timers/promises';
import { jetstream, JetStreamApiError, type PubAck } from '@nats-io/jetstream';
import { type NatsConnection, PermissionViolationError } from '@nats-io/transport-node';
import { MAX_PAYLOAD_BYTES } from '@kulkutie/contracts';
import { NotQueuedError } from './errors';

const ACK_TIMEOUT_MS = 5000;
const RETRY_DELAY_MS = 250;
const HEADER_BYTES = 'NATS/1.0\r\nNats-Msg-Id: \r\n\r\n'.length;

export interface Publication {
  readonly subject: string;
  readonly payload: Uint8Array;
  readonly msgId: string;
}

/** Publishes until JetStream acknowledges. The message ID makes a retry after a lost acknowledgement harmless. */
export async function publish(
  nats: NatsConnection,
  { subject, payload, msgId }: Publication,
  retryMs: number,
): Promise<PubAck> {
  const size = payload.length + HEADER_BYTES + Buffer.byteLength(msgId);
  const limit = Math.min(MAX_PAYLOAD_BYTES, nats.info?.max_payload ?? Infinity);
  if (size > limit) {
    throw new NotQueuedError(
      'too-large',
      `the payload is ${size} bytes with its headers; the limit is ${limit}`,
    );
  }
  const giveUpAt = Date.now() + retryMs;
  for (let retried = false; ; retried = true) {
    try {
      const ack = await jetstream(nats).publish(subject, payload, { msgID: msgId, timeout: ACK_TIMEOUT_MS });
      // After a retry, the payload that the server has seen is our own.
      return { ...ack, duplicate: ack.duplicate && !retried };
    } catch (cause) {
      const error = refusal(subject, cause as Error);
      if (error.reason === 'denied' || nats.isClosed() || Date.now() >= giveUpAt) throw error;
      await sleep(RETRY_DELAY_MS);
    }
  }
}

function refusal(subject: string, cause: Error): NotQueuedError {
  if (cause instanceof PermissionViolationError || cause.cause instanceof PermissionViolationError) {
    return new NotQueuedError('denied', `this NATS user may not publish to ${subject}`, { cause });
  }
  if (cause instanceof JetStreamApiError && /maximum|insufficient|exceeded|no space/i.test(cause.message)) {
    return new NotQueuedError('full', `the sender's queue is full (${cause.message}); try again later`, {
      cause,
    });
  }
  const message = `no queue took the payload (${cause.message}); is the platform running?`;
  return new NotQueuedError('unavailable', message, { cause });
}
