import { jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { streamOf } from './evidence';

/** Spoils a destination's real stream, to show that the checker can fail: one lost, one doubled, one out of order. */
export async function sabotage(nats: NatsConnection, destination: string): Promise<void> {
  const manager = await jetstreamManager(nats);
  const stream = streamOf(destination);
  const read = async (seq: number): Promise<{ subject: string; data: Uint8Array }> => {
    const message = await manager.streams.getMessage(stream, { seq });
    if (!message) throw new Error(`${destination} has too few messages to sabotage`);
    return message;
  };
  const [doubled, moved] = [await read(2), await read(3)];
  for (const seq of [1, 3]) await manager.streams.deleteMessage(stream, seq, false);
  for (const { subject, data } of [doubled, moved]) await manager.jetstream().publish(subject, data);
}
