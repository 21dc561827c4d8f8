import { setTimeout as sleep } from 'node:timers/promises';
import { jetstream } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { subjects } from '@kulkutie/contracts';
import type { Traffic } from './workload';

const IN_FLIGHT = 256;

/** One message a publish, each acknowledged, as fast as JetStream takes them. */
export async function sendAll(
  nats: NatsConnection,
  subject: string,
  payloads: readonly Uint8Array[],
  versions?: Traffic['versions'],
): Promise<void> {
  const js = jetstream(nats, { timeout: 60_000 });
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < payloads.length) {
      const version = versions?.get(next);
      const before = version && js.publish(subjects.in('timetable', 'bench'), version);
      const routeSet = js.publish(subject, payloads[next++]);
      await (before ? Promise.all([before, routeSet]) : routeSet);
    }
  };
  await Promise.all(Array.from({ length: IN_FLIGHT }, lane));
}

/** At a steady rate, whatever the answers do. Gives the time at which each was published. */
export async function sendPaced(
  nats: NatsConnection,
  subject: string,
  payloads: readonly Uint8Array[],
  perSecond: number,
): Promise<number[]> {
  const js = jetstream(nats);
  const start = performance.now();
  const sentAt: number[] = [];
  const acknowledgements: Promise<unknown>[] = [];
  for (const payload of payloads) {
    const early = start + (sentAt.length * 1000) / perSecond - performance.now();
    if (early > 0) await sleep(early);
    sentAt.push(performance.now());
    acknowledgements.push(js.publish(subject, payload));
  }
  await Promise.all(acknowledgements);
  return sentAt;
}
