import { AckPolicy, JetStreamApiCodes, JetStreamApiError, type JetStreamManager } from '@nats-io/jetstream';
import { jetStreams, subjects } from '@kulkutie/contracts';
import type { Access, Adapter, Subscriber } from './access';

/** A pull consumer that one adapter or subscriber may read through. */
export interface DurableConsumer {
  readonly stream: string;
  readonly name: string;
  readonly filter?: string;
}

export function consumersOfAdapter({ name }: Adapter): DurableConsumer[] {
  return [{ stream: jetStreams.rejected, name, filter: subjects.rejected(name) }];
}

export function consumersOfSubscriber({ name, destination }: Subscriber): DurableConsumer[] {
  return [jetStreams.out(destination), jetStreams.replay(destination)].map((stream) => ({ stream, name }));
}

/**
 * Creates the consumers that are missing, on the streams that exist. Their readers may not do it themselves:
 * whoever creates a consumer can have it push to any subject, or filter for another's messages.
 */
export async function ensureDurableConsumers(jsm: JetStreamManager, access: Access): Promise<void> {
  const wanted = [
    ...access.adapters.flatMap(consumersOfAdapter),
    ...access.subscribers.flatMap(consumersOfSubscriber),
  ];
  for (const { stream, name, filter } of wanted) {
    try {
      await jsm.consumers.info(stream, name);
    } catch (error) {
      const code = error instanceof JetStreamApiError ? error.code : undefined;
      if (code === JetStreamApiCodes.StreamNotFound) continue;
      if (code !== JetStreamApiCodes.ConsumerNotFound) throw error;
      await jsm.consumers.add(stream, {
        durable_name: name,
        ack_policy: AckPolicy.Explicit,
        filter_subject: filter,
      });
    }
  }
}
