import { jetstream } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { consumeInput } from './streams';

/** The broker's own limit: read from one stream, publish to another, acknowledge; up to 1,000 at a time. */
export async function runRelay(nats: NatsConnection): Promise<void> {
  const js = jetstream(nats, { timeout: 60_000 });
  const messages = await consumeInput(nats, 'relay');
  process.send?.('ready');
  for await (const message of messages)
    void js.publish('relay.out.routeset', message.data).then(() => message.ack());
}
