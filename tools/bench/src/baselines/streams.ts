import { AckPolicy, type ConsumerMessages, jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';

export type BaselineName = 'relay' | 'textbook';

export const DESTINATIONS: Record<BaselineName, readonly string[]> = {
  relay: ['out'],
  textbook: ['all', 'miku', 'traveller', 'liike'],
};

/** Makes a baseline's streams, beside the platform's on the same server, and reads its input durably. */
export async function consumeInput(nats: NatsConnection, name: BaselineName): Promise<ConsumerMessages> {
  const jsm = await jetstreamManager(nats);
  for (const part of ['in', ...DESTINATIONS[name]]) {
    await jsm.streams.add({ name: `${name}_${part}`, subjects: [`${name}.${part}.>`] });
  }
  const stream = `${name}_in`;
  await jsm.consumers.add(stream, { durable_name: name, ack_policy: AckPolicy.Explicit });
  return (await jsm.jetstream().consumers.get(stream, name)).consume({ max_messages: 500 });
}
