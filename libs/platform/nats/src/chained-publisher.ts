import type { JetStreamClient } from '@nats-io/jetstream';
import { headers, type MsgHdrs, MsgHdrsImpl, type NatsConnection } from '@nats-io/transport-node';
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
    for (const [index, message] of batch.entries()) {
      const chained = [['Nats-Expected-Last-Sequence', String(expected++)] as const, ...message.headers];
      // The first is awaited too: had a stranger's message taken its place, the second would fit after that.
      if (index === 0 || index === batch.length - 1) {
        const options = { headers: headersOf(chained) };
        this.sequence = (await this.js.publish(message.subject, message.payload, options)).seq;
      } else {
        this.nats.publish(message.subject, message.payload, { headers: new PlainHeaders(chained) });
      }
    }
  }
}

function headersOf(fields: Outgoing['headers']): MsgHdrs {
  const all = headers();
  for (const [name, value] of fields) all.append(name, value);
  return all;
}

/** Only for sending values that have no line breaks. The client's checks and encoder cost more than the publish. */
class PlainHeaders extends MsgHdrsImpl {
  constructor(private readonly fields: Outgoing['headers']) {
    super();
  }

  override encode(): Uint8Array {
    let text = 'NATS/1.0\r\n';
    for (const [name, value] of this.fields) text += `${name}: ${value}\r\n`;
    return Buffer.from(`${text}\r\n`);
  }
}
