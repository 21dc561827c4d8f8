import { setTimeout as sleep } from 'node:timers/promises';
import { type ConsumerMessages, JetStreamApiCodes, jetstreamManager, type JsMsg } from '@nats-io/jetstream';
import { type NatsConnection, PermissionViolationError } from '@nats-io/transport-node';
import { jetStreams, type State, subjects } from '@kulkutie/contracts';
import { ACK_WAIT_MS, DurableConsumer, hasCode, type Missed } from './durable-consumer';
import type { KulkutieEvent } from './events';
import { lateConnections } from './late-connections';
import { checkName } from './names';
import { askState, readState } from './read-state';

export type { Missed };

const RETRY_DELAY_MS = 1000;
const CHECK_MS = 2000;
const PLATFORM_START_MS = 60_000;
const STATE_PATIENCE_MS = 10_000;

export interface SubscribeOptions {
  /** The consumer's name. Under the same name, a subscriber goes on from where it stopped. */
  readonly durable: string;
  /** Where a new name starts: with the events in force, which is the default, the oldest that is kept, or the next. */
  readonly from?: 'state' | 'oldest' | 'now';
  /** Start with the events in force under a known name too: for a program that has lost what it built from them. */
  readonly anew?: boolean;
  /** Told when the handler fails, or the state cannot be had. That is tried again after a second. Default: `console.error`. */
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

/** `isState` marks an event that was in force at the start, and is no news. */
export type Handler = (event: KulkutieEvent, subject: string, isState?: boolean) => unknown;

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
  const { from = 'state', anew } = options;
  const durable = new DurableConsumer(manager, stream, name, from, onMissed);
  let stopping = false;
  const isOver = (): boolean => stopping || nats.isClosed() || nats.isDraining();

  async function retry<Result>(work: () => Promise<Result>, giveUpAt: number): Promise<Result> {
    for (; ; await sleep(RETRY_DELAY_MS)) {
      try {
        return await work();
      } catch (error) {
        if (isOver() || Date.now() >= giveUpAt) throw error;
      }
    }
  }

  async function open(): Promise<ConsumerMessages> {
    await durable.open();
    const consumer = await manager.jetstream().consumers.get(stream, name);
    return consumer.consume({ abort_on_missing_resource: true });
  }

  await retry(() => durable.open(), lateConnections.has(nats) ? Date.now() + PLATFORM_START_MS : 0).catch(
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
      await handler(message.json<KulkutieEvent>(), message.subject, false);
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

  /** Undefined if the subscriber was stopped first. */
  async function insist<Result>(subject: string, work: () => Result): Promise<Awaited<Result> | undefined> {
    for (; !isOver(); await sleep(RETRY_DELAY_MS)) {
      try {
        return await work();
      } catch (error) {
        if ((error as Error | undefined)?.cause instanceof PermissionViolationError) throw error;
        onError(error, subject);
      }
    }
    return undefined;
  }

  /** The consumer moves last, so a subscriber that stops half-way is still new, and gets the state again. */
  async function handleState(sequence: number): Promise<void> {
    const subject = subjects.state(destination);
    const read = (): Promise<State> => readState(nats, destination, sequence);
    // A platform that is starting is no error yet.
    const state = await retry(read, Date.now() + STATE_PATIENCE_MS).catch(() => insist(subject, read));
    if (!state) return;
    let handled = 0;
    for (const [index, event] of state.events.entries()) {
      const own = state.subjects[index] as string;
      await insist(own, async () => {
        await handler(event as KulkutieEvent, own, true);
        handled++;
      });
    }
    if (handled < state.events.length) return;
    const move = (): Promise<State> =>
      askState(nats, destination, { consumer: name, sequence: state.sequence });
    // The first try is made even while it stops, as the work is done.
    await move().catch(() => insist(subject, move));
    durable.forget();
  }

  // The place is fixed here, so whatever is sent after this call has returned comes as a change.
  const stateDue = await durable.stateDue(anew);
  let messages: ConsumerMessages | undefined;
  const closed = (async (): Promise<void> => {
    if (stateDue !== undefined) await handleState(stateDue);
    while (!isOver()) {
      messages = await retry(open, Infinity).catch(() => undefined);
      if (messages) await read(messages);
      if (!isOver()) await sleep(RETRY_DELAY_MS);
    }
  })();
  return {
    closed,
    async stop(): Promise<void> {
      stopping = true;
      messages?.stop();
      await closed;
      if (!nats.isClosed()) await nats.flush();
    },
  };
}
