import type { JetStreamManager } from '@nats-io/jetstream';
import { Kvm } from '@nats-io/kv';
import type { NatsConnection } from '@nats-io/transport-node';
import { buckets } from '@kulkutie/contracts';
import { EntryChanged, KvEntry } from './key-value';

/** A request here has ingest read the pauses at once. It answers when they are in force. */
export const PAUSES_CHANGED = 'kulkutie.control.pauses';

export interface Pause {
  readonly sender: string;
  readonly since: string;
}

export interface SenderPause {
  readonly sender: string;
  readonly paused: boolean;
  readonly since?: string;
}

/** They are kept with the checkpoints, as they are a part of the input queue's state. */
export async function openPauses(jsm: JetStreamManager): Promise<KvEntry<Pause[]>> {
  return new KvEntry(
    await new Kvm(jsm.jetstream()).create(buckets.checkpoints, { allow_direct: false }),
    'pauses',
  );
}

/** Safe to repeat. */
export async function setPaused(
  { nats, jsm }: { readonly nats: NatsConnection; readonly jsm: JetStreamManager },
  sender: string,
  paused: boolean,
): Promise<SenderPause> {
  const entry = await openPauses(jsm);
  for (;;) {
    const all = (await entry.get()) ?? [];
    const pause = paused
      ? (all.find((one) => one.sender === sender) ?? { sender, since: new Date().toISOString() })
      : undefined;
    try {
      await entry.set([...all.filter((one) => one.sender !== sender), ...(pause ? [pause] : [])]);
    } catch (error) {
      if (error instanceof EntryChanged) continue;
      throw error;
    }
    // An ingest that is down reads them when it starts.
    await nats.request(PAUSES_CHANGED, undefined, { timeout: 2000 }).catch(() => undefined);
    return { sender, paused, since: pause?.since };
  }
}
