import { setTimeout as sleep } from 'node:timers/promises';
import { type ConsumerMessages, JetStreamApiCodes, jetstreamManager, type JsMsg } from '@nats-io/jetstream';
import { type NatsConnection, PermissionViolationError } from '@nats-io/transport-node';
import { jetStreams } from '@kulkutie/contracts';
import { ACK_WAIT_MS, DurableConsumer, hasCode, type Missed } from './durable-consumer';
import type { KulkutieEvent } from './events';
import { lateConnections } from './late-connections';
import { checkName } from './names';

export type { Missed };

const RETRY_DELAY_MS = 1000;
const CHECK_MS = 2000;
const PLATFORM_START_MS = 60_000;

export interface SubscribeOptions {
  /** The consumer's name. Under the same name, a subscriber goes on from where it stopped. */
  readonly durable: string;
  /** Where a new name starts: at the oldest event that is kept, which is the default, or at the next one. */
  readonly from?: 'oldest' | 'now';
  /** Told when the handler fails. The event then comes again after a second. Default: `console.error`. */
  readonly onError?: (error: unknown, subject: string) => void;
  /** Told of events that it has lost. It then goes on. Default: `console.error`. */
  readonly onMissed?: (missed: Missed) => void;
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
 * handler has finished. After a crash the last event may come again, with the same `id`. It outlives a restore,
 * by waiting for the destination to come back.
 */
export async function subscribe(
  nats: NatsConnection,
  destination: string,
  options: SubscribeOptions,
  handler: Handler,
): Promise<Subscriber> {
  const stream = jetStreams.out(checkName('the destination', destination));
  const manager = await jetstreamManager(nats, { checkAPI: false });
  const name = checkName('the durable name', options.durable);
  const onMissed = options.onMissed ?? (({ message }) => console.error(message));
  const durable = new DurableConsumer(manager, stream, name, options.from, onMissed);
  let stopping = false;
  const isOver = (): boolean => stopping || nats.isClosed() || nats.isDraining();

  async function open(giveUpAt: number): Promise<ConsumerMessages> {
    for (; ; await sleep(RETRY_DELAY_MS)) {
      try {
        await durable.open();
        const consumer = await manager.jetstream().consumers.get(stream, name);
        return await consumer.consume({ abort_on_missing_resource: true });
      } catch (error) {
        if (isOver() || Date.now() >= giveUpAt) throw error;
      }
    }
  }

  let messages = await open(lateConnections.has(nats) ? Date.now() + PLATFORM_START_MS : 0).catch(
    (cause: unknown) => {
      if (!hasCode(cause, JetStreamApiCodes.StreamNotFound)) throw cause;
      throw new Error(`there is no destination "${destination}"; the routing rules name the destinations`, {
        cause,
      });
    },
  );
  const onError =
    options.onError ?? ((error, subject) => console.error(`could not handle ${subject}:`, error));

  async function handle(message: JsMsg): Promise<void> {
    durable.pass(message);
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

  /** Until the consumer is gone or another. */
  async function read(current: ConsumerMessages): Promise<void> {
    const check = async (): Promise<unknown> =>
      (await durable.isIntact()) ? durable.findExpired() : current.stop();
    const checking = setInterval(() => void check().catch(() => undefined), CHECK_MS);
    try {
      if (stopping) current.stop();
      // Handing an event back at once spares the next subscriber the wait for its acknowledgement.
      for await (const message of current) await (stopping ? message.nak() : handle(message));
    } catch (error) {
      if (error instanceof PermissionViolationError) throw error;
    } finally {
      clearInterval(checking);
      current.stop();
    }
  }

  const closed = (async (): Promise<void> => {
    for (await read(messages); !isOver(); await read(messages)) {
      await sleep(RETRY_DELAY_MS);
      const reopened = isOver() ? undefined : await open(Infinity).catch(() => undefined);
      if (!reopened) return;
      messages = reopened;
    }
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
