import { setTimeout as sleep } from 'node:timers/promises';
import {
  AckPolicy,
  DeliverPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamManager,
} from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { jetStreams, STATE_DUE, subjects } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import type { Settings } from '@kulkutie/settings';
import type { Access, Adapter, Subscriber } from './access';
import { openAccess } from './access-file';

/** A pull consumer that one adapter or subscriber may read through. */
export interface DurableConsumer {
  readonly stream: string;
  readonly name: string;
  readonly filter?: string;
}

// With more in flight, an event that is not acknowledged would come back after newer ones.
const IN_ORDER = { ack_policy: AckPolicy.Explicit, ack_wait: nanos(5000), max_ack_pending: 1 };
const ROUND_MILLIS = 2000;

export function consumersOfAdapter({ name }: Adapter): DurableConsumer[] {
  return [{ stream: jetStreams.rejected, name, filter: subjects.rejected(name) }];
}

export function consumersOfSubscriber({ name, destination }: Subscriber): DurableConsumer[] {
  return [jetStreams.out(destination), jetStreams.replay(destination)].map((stream) => ({ stream, name }));
}

export function consumersOf({ adapters, subscribers }: Access): DurableConsumer[] {
  return [...adapters.flatMap(consumersOfAdapter), ...subscribers.flatMap(consumersOfSubscriber)];
}

const codeOf = (error: unknown): number | undefined =>
  error instanceof JetStreamApiError ? error.code : undefined;

/**
 * Creates the consumers that are missing, on the streams that exist. Their readers may not do it themselves:
 * whoever creates a consumer can have it push to any subject, or filter for another's messages.
 */
export async function ensureDurableConsumers(jsm: JetStreamManager, access: Access): Promise<void> {
  for (const { stream, name, filter } of consumersOf(access)) {
    try {
      await jsm.consumers.info(stream, name);
    } catch (error) {
      if (codeOf(error) === JetStreamApiCodes.StreamNotFound) continue;
      if (codeOf(error) !== JetStreamApiCodes.ConsumerNotFound) throw error;
      await jsm.consumers.add(stream, { ...IN_ORDER, durable_name: name, filter_subject: filter });
    }
  }
}

/** JetStream cannot change where a consumer starts, so it is made anew, and otherwise as it was. */
export async function moveConsumer(
  jsm: JetStreamManager,
  { stream, name }: DurableConsumer,
  after: number,
): Promise<void> {
  const before = await jsm.consumers.info(stream, name).catch((error: unknown) => {
    if (codeOf(error) !== JetStreamApiCodes.ConsumerNotFound) throw error;
  });
  await deleteDurableConsumers(jsm, [{ stream, name }]);
  await jsm.consumers.add(stream, {
    ...(before?.config ?? { ...IN_ORDER, durable_name: name }),
    deliver_policy: DeliverPolicy.StartSequence,
    opt_start_seq: after + 1,
    opt_start_time: undefined,
    metadata: { ...before?.config.metadata, [STATE_DUE]: 'taken' },
  });
}

export async function deleteDurableConsumers(
  jsm: JetStreamManager,
  consumers: readonly DurableConsumer[],
): Promise<void> {
  const gone: unknown[] = [JetStreamApiCodes.StreamNotFound, JetStreamApiCodes.ConsumerNotFound];
  for (const { stream, name } of consumers) {
    await jsm.consumers.delete(stream, name).catch((error: unknown) => {
      if (!gone.includes(codeOf(error))) throw error;
    });
  }
}

/** Follows the access file and new streams until `signal` fires. Never fails, and does nothing with no file. */
export async function keepDurableConsumers(
  { settings, jsm }: { readonly settings: Settings; readonly jsm: JetStreamManager },
  signal: AbortSignal,
  onProblem: (problem: string) => void,
): Promise<void> {
  let file;
  let told: string | undefined;
  while (settings.access !== undefined && !signal.aborted) {
    try {
      file ??= openAccess(settings, onProblem);
      if (file) await ensureDurableConsumers(jsm, file.current);
      told = undefined;
    } catch (error) {
      const problem = `the subscribers' consumers were not created: ${messageOf(error)}`;
      if (problem !== told && !signal.aborted) onProblem((told = problem));
    }
    await sleep(ROUND_MILLIS, undefined, { signal }).catch(() => undefined);
  }
}
