import { jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { waitFor } from '@kulkutie/testing';
import { streamOf } from './evidence';
import { GRACE_MILLIS, type HealthWatch } from './health-watch';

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

/** Takes a message away behind the running platform's back, so that one is overdue while health says ok. */
export async function withhold(
  nats: NatsConnection,
  destination: string,
  health: HealthWatch,
): Promise<void> {
  await (await jetstreamManager(nats)).streams.deleteMessage(streamOf(destination), 1, false);
  await waitFor(() => health.failures.length > 0, {
    timeoutMs: 4 * GRACE_MILLIS,
    what: 'the check of health to notice the sabotage',
  });
}
