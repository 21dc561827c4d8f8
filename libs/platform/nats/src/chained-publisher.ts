import type { JetStreamClient, StreamInfo } from '@nats-io/jetstream';
import { MsgHdrsImpl, type NatsConnection, nuid } from '@nats-io/transport-node';
import type { Outgoing } from './outgoing';

/**
 * Publishes to one stream so that each message is stored only directly after the one before it.
 * A lost message or a second publisher breaks the chain, so nothing is doubled or stored out of order,
 * and the last message's acknowledgement stands for a whole batch.
 */
export class ChainedPublisher {
  /** The stream's last sequence. */
  sequence: number;
  private readonly isReplicated: boolean;

  constructor(
    private readonly nats: NatsConnection,
    private readonly js: JetStreamClient,
    { state, config }: StreamInfo,
  ) {
    this.sequence = state.last_seq;
    this.isReplicated = config.num_replicas > 1;
  }

  /** After a failure, the stream holds some first part of the batch, and this publisher is of no more use. */
  async publish(batch: readonly Outgoing[]): Promise<void> {
    if (!this.isReplicated) return this.publishChain(batch);
    // Each replica checks the link by itself, and forgets the last ID in a restart. It would refuse all that follows.
    for (const message of batch) await this.publishChain([message]);
  }

  private async publishChain(batch: readonly Outgoing[]): Promise<void> {
    const batchId = nuid.next().slice(-10);
    let link = `Nats-Expected-Last-Sequence: ${this.sequence}`;
    for (const [index, { subject, payload, headers }] of batch.entries()) {
      const isLast = index === batch.length - 1;
      const id = isLast ? '' : `Nats-Msg-Id: ${batchId}${index}\r\n`;
      const options = { headers: new EncodedHeaders(`NATS/1.0\r\n${link}\r\n${id}`, headers) };
      // By sequence, the next would also fit after a stranger's message that took this one's place.
      link = `Nats-Expected-Last-Msg-Id: ${batchId}${index}`;
      // The first is awaited too: its refusal names the cause, where the last one's only says that the chain broke.
      if (index === 0 || isLast) this.sequence = (await this.js.publish(subject, payload, options)).seq;
      else this.nats.publish(subject, payload, options);
    }
  }
}

/** Only for sending. The client's checks and encoder cost more than the publish. */
class EncodedHeaders extends MsgHdrsImpl {
  constructor(
    private readonly start: string,
    private readonly rest: Uint8Array,
  ) {
    super();
  }

  override encode(): Uint8Array {
    const bytes = Buffer.allocUnsafe(this.start.length + this.rest.length);
    bytes.set(this.rest, bytes.write(this.start, 'latin1'));
    return bytes;
  }
}
