import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import type { CloudEvent } from '@kulkutie/contracts';
import { waitFor, type WaitOptions } from '@kulkutie/test-basics';

export interface Received<Data = unknown> extends CloudEvent<Data> {
  readonly subject: string;
  /** The place in the JetStream stream. */
  readonly sequence: number;
}

export interface Collector<Data = unknown> {
  /** Everything in the stream from its start. It grows as more comes. */
  readonly events: readonly Received<Data>[];
  /** Waits until at least `count` events of a kind (such as `trackchange`), or that pass a test, have come. */
  take(
    count: number,
    which?: string | ((event: Received<Data>) => boolean),
    wait?: WaitOptions,
  ): Promise<Received<Data>[]>;
  /** Waits until `events` holds all that the stream holds now. */
  caughtUp(): Promise<readonly Received<Data>[]>;
  stop(): void;
}

/** Reads a JetStream stream in order, across restarts of the server, until it is stopped or `nc` closes. */
export async function collectStream<Data = unknown>(
  nc: NatsConnection,
  stream: string,
): Promise<Collector<Data>> {
  const events: Received<Data>[] = [];
  const consumer = await waitFor(() => jetstream(nc).consumers.get(stream), { what: `the stream ${stream}` });
  const messages = await consumer.consume({
    max_messages: 1000,
    expires: 2000,
    idle_heartbeat: 1000,
    callback: (message) => {
      events.push({ ...message.json<CloudEvent<Data>>(), subject: message.subject, sequence: message.seq });
    },
  });
  const stop = (): void => messages.stop();
  void nc.closed().then(stop);
  return {
    events,
    stop,
    take(count, which = () => true, wait) {
      const wanted =
        typeof which === 'string' ? ({ type }: Received) => type === `kulkutie.${which}.v1` : which;
      const enough = (found: Received<Data>[]): Received<Data>[] | false => found.length >= count && found;
      return waitFor(() => enough(events.filter(wanted)), {
        what: `${count} of ${which} in ${stream}`,
        ...wait,
      });
    },
    async caughtUp() {
      const { state } = await waitFor(async () => (await jetstreamManager(nc)).streams.info(stream));
      await waitFor(() => state.messages === 0 || (events.at(-1)?.sequence ?? 0) >= state.last_seq, {
        what: `message ${state.last_seq} of ${stream}`,
      });
      return events;
    },
  };
}
