import { randomUUID } from 'node:crypto';
import { jetstream } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { type ItemVerdict, subjects } from '@kulkutie/contracts';
import { waitFor } from '@kulkutie/test-basics';

export interface SendOptions {
  /** By default `test`. */
  readonly sender?: string;
  readonly msgId?: string;
}

/** Text and bytes go as they are, and anything else as JSON. */
export type Payload = string | Uint8Array | object;

/** Publishes one payload as an adapter would, and returns its verdicts in order. */
export async function send(
  nc: NatsConnection,
  kind: string,
  payload: Payload,
  { sender = 'test', msgId = randomUUID() }: SendOptions = {},
): Promise<ItemVerdict[]> {
  const verdicts = new Map<number, ItemVerdict>();
  const subscription = nc.subscribe(subjects.verdict(sender), {
    callback: (error, message) => {
      const results = error ? [] : message.json<{ results: ItemVerdict[] }>().results;
      for (const result of results) if (result.msgId === msgId) verdicts.set(result.index, result);
    },
  });
  try {
    const bytes =
      typeof payload === 'string' || ArrayBuffer.isView(payload) ? payload : JSON.stringify(payload);
    await waitFor(() => jetstream(nc).publish(subjects.in(kind, sender), bytes as string, { msgID: msgId }), {
      what: `JetStream to take a ${kind}`,
    });
    await waitFor(() => verdicts.size === verdicts.get(0)?.count, { what: `the verdicts on a ${kind}` });
    return [...verdicts.values()].sort((a, b) => a.index - b.index);
  } finally {
    subscription.unsubscribe();
  }
}
