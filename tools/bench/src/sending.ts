import { setTimeout as sleep } from 'node:timers/promises';
import { jetstream } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';

const IN_FLIGHT = 256;

export interface Payload {
  readonly kind: 'routeset' | 'timetable';
  readonly bytes: Uint8Array;
}

export const payloadOf = (kind: Payload['kind'], message: object): Payload => ({
  kind,
  bytes: Buffer.from(JSON.stringify(message)),
});

/** A publish for each, in order and acknowledged, as fast as JetStream takes them. */
export async function sendAll(
  nats: NatsConnection,
  subjectOf: (kind: Payload['kind']) => string,
  payloads: readonly Payload[],
): Promise<void> {
  const js = jetstream(nats, { timeout: 120_000 });
  const queue = payloads.values();
  const lane = async (): Promise<void> => {
    for (const { kind, bytes } of queue) await js.publish(subjectOf(kind), bytes);
  };
  await Promise.all(Array.from({ length: IN_FLIGHT }, lane));
}

/** At a steady rate, however long each takes, until `goesOn` says no. */
export async function paced<T>(
  perSecond: number,
  goesOn: (begun: number) => boolean,
  begin: (nth: number) => Promise<T>,
): Promise<T[]> {
  const start = performance.now();
  const begun: Promise<T>[] = [];
  while (goesOn(begun.length)) {
    begun.push(begin(begun.length));
    await sleep(Math.max(0, start + (begun.length * 1000) / perSecond - performance.now()));
  }
  return Promise.all(begun);
}
