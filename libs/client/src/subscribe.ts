import {
  AckPolicy,
  DeliverPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamManager,
  jetstreamManager,
  type JsMsg,
} from '@nats-io/jetstream';
import { nanos, type NatsConnection } from '@nats-io/transport-node';
import { jetStreams } from '@kulkutie/contracts';
import type { KulkutieEvent } from './events';
import { checkName } from './names';

const ACK_WAIT_MS = 5000;
const RETRY_DELAY_MS = 1000;

export interface SubscribeOptions {
  /** The consumer's name. Under the same name, a subscriber goes on from where it stopped. */
  readonly durable: string;
  /** Where a new name starts: at the oldest event that is kept, which is the default, or at the next one. */
  readonly from?: 'oldest' | 'now';
  /** Told when the handler fails. The event then comes again after a second. Default: `console.error`. */
  readonly onError?: (error: unknown, subject: string) => void;
}

export interface Subscriber {
  /** Resolves when the subscriber has stopped, and rejects if it cannot go on. */
  readonly closed: Promise<void>;
  /** Lets the handler finish the event in hand. */
  stop(): Promise<void>;
}

export type Handler = (event: KulkutieEvent, subject: string) => unknown;

/**
 * Hands a destination's events to `handler` one at a time, in log order, and acknowledges each when the
 * handler has finished. After a crash the last event may come again, with the same `id`.
 */
export async function subscribe(
  nats: NatsConnection,
  destination: string,
  options: SubscribeOptions,
  handler: Handler,
): Promise<Subscriber> {
  const stream = jetStreams.out(checkName('the destination', destination));
  const manager = await jetstreamManager(nats, { checkAPI: false });
  await ensureConsumer(manager, stream, options).catch((cause: unknown) => {
    if (!hasCode(cause, JetStreamApiCodes.StreamNotFound)) throw cause;
    throw new Error(`there is no destination "${destination}"; the routing rules name the destinations`, {
      cause,
    });
  });
  const consumer = await manager.jetstream().consumers.get(stream, options.durable);
  const messages = await consumer.consume({ abort_on_missing_resource: true });
  const onError =
    options.onError ?? ((error, subject) => console.error(`could not handle ${subject}:`, error));

  async function handle(message: JsMsg): Promise<void> {
    const stillWorking = setInterval(() => nats.isClosed() || message.working(), ACK_WAIT_MS / 2);
    try {
      await handler(message.json<KulkutieEvent>(), message.subject);
      message.ack();
    } catch (error) {
      onError(error, message.subject);
      message.nak(RETRY_DELAY_MS);
    } finally {
      clearInterval(stillWorking);
    }
  }

  let stopping = false;
  const closed = (async (): Promise<void> => {
    // Handing an event back at once spares the next subscriber the wait for its acknowledgement.
    for await (const message of messages) await (stopping ? message.nak() : handle(message));
  })();
  return {
    closed,
    async stop(): Promise<void> {
      stopping = true;
      messages.stop();
      await closed;
      if (!nats.isClosed()) await nats.flush();
    },
  };
}

async function ensureConsumer(
  manager: JetStreamManager,
  stream: string,
  options: SubscribeOptions,
): Promise<void> {
  try {
    await manager.consumers.info(stream, checkName('the durable name', options.durable));
  } catch (error) {
    if (!hasCode(error, JetStreamApiCodes.ConsumerNotFound)) throw error;
    await manager.consumers.add(stream, {
      durable_name: options.durable,
      deliver_policy: options.from === 'now' ? DeliverPolicy.New : DeliverPolicy.All,
      ack_policy: AckPolicy.Explicit,
      ack_wait: nanos(ACK_WAIT_MS),
      // With more in flight, an event that is not acknowledged would come back after newer ones.
      max_ack_pending: 1,
    });
  }
}

function hasCode(error: unknown, code: number): boolean {
  return error instanceof JetStreamApiError && error.code === code;
}
