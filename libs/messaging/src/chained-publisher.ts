import type { JetStreamClient } from '@nats-io/jetstream';
import { headers, type MsgHdrs, type NatsConnection } from '@nats-io/transport-node';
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
      const options = { headers: chained(message, expected++) };
      // The first is awaited too: had a stranger's message taken its place, the second would fit after that.
      if (index === 0 || index === batch.length - 1) {
        this.sequence = (await this.js.publish(message.subject, message.payload, options)).seq;
      } else {
        this.nats.publish(message.subject, message.payload, options);
      }
    }
  }
}

function chained(message: Outgoing, expected: number): MsgHdrs {
  const all = headers();
  all.append('Nats-Expected-Last-Sequence', String(expected));
  for (const [name, value] of message.headers) all.append(name, value);
  return all;
}
