import { AckPolicy, DeliverPolicy, type JetStreamManager } from '@nats-io/jetstream';
import { createInbox, type Msg, type MsgHdrs, nanos, type NatsConnection } from '@nats-io/transport-node';

/** A message from a JetStream stream. */
export interface StreamMessage {
  readonly subject: string;
  readonly data: Uint8Array;
  readonly headers: MsgHdrs | undefined;
  readonly sequence: number;
  /** When JetStream stored it, in milliseconds since 1970. */
  readonly at: number;
  /** How many messages were behind it when it was sent. */
  readonly pending: number;
}

const PULL = {
  batch: 1000,
  max_bytes: 2 * 1024 * 1024,
  // nats-server 2.9.10 drops a pull without a word if a message comes just as it expires, so expiry is made rare.
  expires: nanos(24 * 3_600_000),
  idle_heartbeat: nanos(1500),
};
const HEARTBEAT = 100;
const SILENCE_MILLIS = 4000;

/**
 * Reads a stream in order, with no gaps, through a consumer of its own, and fails if it cannot.
 * It speaks the pull protocol itself: the client's `consume` pulls again as messages arrive, however slowly
 * they are handled, and its `fetch` cannot limit both count and bytes.
 */
export class OrderedReader {
  private readonly inbox = createInbox();
  private waiting: StreamMessage[] = [];
  private delivered = 0;
  private wanted = { messages: 0, bytes: 0 };
  private failure: Error | undefined;
  private wake: (() => void) | undefined;
  private readonly watchdog = setTimeout(() => {
    if (this.wanted.messages > 0) this.fail(new Error(`NATS does not answer for the stream ${this.stream}`));
  }, SILENCE_MILLIS);

  private constructor(
    private readonly nats: NatsConnection,
    private readonly stream: string,
    readonly consumer: string,
    /** How many messages there were to read when it was opened. */
    readonly pending: number,
  ) {}

  static async open(
    nats: NatsConnection,
    jsm: JetStreamManager,
    stream: string,
    from: number,
    filter?: string,
  ): Promise<OrderedReader> {
    const { name, num_pending: pending } = await jsm.consumers.add(stream, {
      deliver_policy: DeliverPolicy.StartSequence,
      opt_start_seq: from,
      filter_subject: filter,
      ack_policy: AckPolicy.None,
      mem_storage: true,
      num_replicas: 1,
      inactive_threshold: nanos(30_000),
    });
    return new OrderedReader(nats, stream, name, pending);
  }

  /** Each batch is what arrived while the one before it was handled. */
  async *batches(signal: AbortSignal): AsyncGenerator<StreamMessage[]> {
    const wake = (): void => this.wake?.();
    signal.addEventListener('abort', wake);
    const subscription = this.nats.subscribe(this.inbox, {
      callback: (error, message) => (error ? this.fail(error) : this.receive(message)),
    });
    try {
      while (!signal.aborted) {
        if (this.failure) throw this.failure;
        if (this.wanted.messages === 0) this.pull();
        const batch = this.waiting;
        if (batch.length === 0) {
          await new Promise<void>((resolve) => (this.wake = resolve));
        } else {
          this.waiting = [];
          yield batch;
        }
      }
    } finally {
      signal.removeEventListener('abort', wake);
      clearTimeout(this.watchdog);
      subscription.unsubscribe();
    }
  }

  private pull(): void {
    this.wanted = { messages: PULL.batch, bytes: PULL.max_bytes };
    this.watchdog.refresh();
    const subject = `$JS.API.CONSUMER.MSG.NEXT.${this.stream}.${this.consumer}`;
    this.nats.publish(subject, JSON.stringify(PULL), { reply: this.inbox });
  }

  private receive(message: Msg): void {
    if (this.failure) return;
    this.watchdog.refresh();
    if (message.reply) this.take(message, message.reply);
    else if (message.headers?.code === HEARTBEAT) this.checkCount(message.headers);
    else this.endPull(message.headers);
    this.wake?.();
  }

  private take(message: Msg, reply: string): void {
    // $JS.ACK.[domain.account.]stream.consumer.attempt.streamSequence.consumerSequence.nanoseconds.pending
    const tokens = reply.split('.');
    const [sequence, count, nanoseconds = '', pending] = tokens.slice(tokens.length === 9 ? 5 : 7);
    if (Number(count) !== ++this.delivered) return this.fail(this.gap());
    const { subject, data, headers } = message;
    const at = Number(nanoseconds.slice(0, -6));
    this.waiting.push({ subject, data, headers, sequence: Number(sequence), at, pending: Number(pending) });
    // The server says nothing when a pull is used up exactly.
    this.wanted.bytes -= (message as Msg & { size(): number }).size();
    this.wanted.messages = this.wanted.bytes > 0 ? this.wanted.messages - 1 : 0;
  }

  private checkCount(heartbeat: MsgHdrs): void {
    if (Number(heartbeat.get('Nats-Last-Consumer')) !== this.delivered) this.fail(this.gap());
  }

  private endPull(status: MsgHdrs | undefined): void {
    if (/batch completed/i.test(status?.description ?? '')) return;
    if (status?.code !== 408 && !/exceeds maxbytes/i.test(status?.description ?? '')) {
      const reason = status?.description || 'its consumer is gone';
      return this.fail(new Error(`reading the stream ${this.stream} stopped: ${reason}`));
    }
    const unsent = status?.get('Nats-Pending-Messages');
    if (unsent && Number(unsent) < this.wanted.messages) return this.fail(this.gap());
    this.wanted.messages = 0;
  }

  private gap(): Error {
    return new Error(`a message from the stream ${this.stream} went missing on its way`);
  }

  private fail(error: Error): void {
    this.failure ??= error;
    this.wake?.();
  }
}
