import { createInbox, type Msg, nanos, type NatsConnection } from '@nats-io/transport-node';
import type { Payload } from '@kulkutie/decoder';
import { INGEST_CONSUMER } from '@kulkutie/nats';

export interface Delivery extends Payload {
  /** Acknowledges it, and all before it. */
  ack(): void;
}

const WAIT_MILLIS = 2000;
/** Waits for one message, and takes those that are there with it. The client's `fetch` would wait for a full batch. */
const PULL = { batch: 500, max_bytes: 2 * 1024 * 1024, no_wait: true, expires: nanos(WAIT_MILLIS) };

/** Pulls a queue's batches, each only when it is asked for. A batch is empty when nothing came for a while. */
export async function* pullBatches(
  nats: NatsConnection,
  stream: string,
  signal: AbortSignal,
): AsyncGenerator<Delivery[]> {
  const batch: Delivery[] = [];
  let end: ((failure?: string) => void) | undefined;
  const stop = (): void => end?.();
  const inbox = nats.subscribe(createInbox(), {
    callback(error, message) {
      if (error) end?.(error.message);
      else if (!message.reply) end?.(failureIn(message));
      else if (batch.push(deliveryOf(message)) >= PULL.batch) end?.();
    },
  });
  signal.addEventListener('abort', stop);
  try {
    while (!signal.aborted) {
      const ended = new Promise<string | undefined>((resolve) => (end = resolve));
      const silence = setTimeout(() => end?.(batch.length > 0 ? undefined : 'no answer'), WAIT_MILLIS + 1000);
      const subject = `$JS.API.CONSUMER.MSG.NEXT.${stream}.${INGEST_CONSUMER}`;
      nats.publish(subject, JSON.stringify(PULL), { reply: inbox.getSubject() });
      const failure = await ended;
      clearTimeout(silence);
      if (failure) throw new Error(`reading ${stream} stopped: ${failure}`);
      if (!signal.aborted) yield batch.splice(0);
    }
  } finally {
    signal.removeEventListener('abort', stop);
    inbox.unsubscribe();
  }
}

function failureIn({ headers }: Msg): string | undefined {
  const { code = 0, description = '' } = headers ?? {};
  const isEnd = code === 404 || code === 408 || /batch completed|exceeds maxbytes/i.test(description);
  return isEnd ? undefined : description || 'its consumer is gone';
}

function deliveryOf(message: Msg): Delivery {
  const { subject, data, headers, reply = '' } = message;
  // $JS.ACK.[domain.account.]stream.consumer.attempt.streamSequence.consumerSequence.nanoseconds.pending
  const tokens = reply.split('.');
  const [sequence, , nanoseconds = ''] = tokens.slice(tokens.length === 9 ? 5 : 7);
  const at = Number(nanoseconds.slice(0, -6));
  return { subject, data, headers, sequence: Number(sequence), at, ack: () => void message.respond() };
}
