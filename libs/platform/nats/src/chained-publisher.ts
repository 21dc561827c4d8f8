import type { JetStreamClient } from '@nats-io/jetstream';
import { MsgHdrsImpl, type NatsConnection, nuid } from '@nats-io/transport-node';
import type { Outgoing } from './outgoing';

/**
 * Publishes to one stream so that each message is stored only directly after the one before it.
 * A lost message or a second publisher breaks the chain, so nothing is doubled or stored out of order,
 * and the last message's acknowledgement stands for a whole batch.
 */
export class ChainedPublisher {
  constructor(
    private readonly nats: NatsConnection,
    private readonly js: JetStreamClient,
    /** The stream's last sequence. */
    public sequence: number,
  ) {}

  /** After a failure, the stream holds some first part of the batch, and this publisher is of no more use. */
  async publish(batch: readonly Outgoing[]): Promise<void> {
    let expected = this.sequence;
    let link = '';
    for (const [index, { subject, payload, headers }] of batch.entries()) {
      let chain = `Nats-Expected-Last-Sequence: ${expected++}\r\n${link}`;
      const isLast = index === batch.length - 1;
      if (!isLast) {
        // By sequence alone, the next would also fit after a stranger's message that took this one's place.
        const id = nuid.next();
        chain += `Nats-Msg-Id: ${id}\r\n`;
        link = `Nats-Expected-Last-Msg-Id: ${id}\r\n`;
      }
      const options = { headers: new EncodedHeaders(chain + headers) };
      // The first is awaited too: its refusal names the cause, where the last one's only says that the chain broke.
      if (index === 0 || isLast) this.sequence = (await this.js.publish(subject, payload, options)).seq;
      else this.nats.publish(subject, payload, options);
    }
  }
}

/** Only for sending. The client's checks and encoder cost more than the publish. */
class EncodedHeaders extends MsgHdrsImpl {
  constructor(private readonly lines: string) {
    super();
  }

  override encode(): Uint8Array {
    return Buffer.from(`NATS/1.0\r\n${this.lines}\r\n`);
  }
}
