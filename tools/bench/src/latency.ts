import { DeliverPolicy, jetstream } from '@nats-io/jetstream';
import { jetStreams } from '@kulkutie/contracts';
import { waitFor } from '@kulkutie/testing';
import type { Contender } from './contenders';
import { heading, median, percentile, report } from './figures';
import { sendPaced } from './sending';
import type { Field } from './throughput';

interface Exit {
  readonly stream: string;
  /** Tells the messages that count. */
  readonly subjectPart: string;
}

/** Milliseconds from each publish until a JetStream consumer has what it caused. */
async function latencies(
  contender: Contender,
  exit: Exit,
  perSecond: number,
  count: number,
): Promise<number[]> {
  count = Math.ceil(count);
  const { payloads } = await contender.prepare(count, { changeEvery: 1 });
  const arrivals: number[] = [];
  const consumer = await jetstream(contender.nats).consumers.get(exit.stream, {
    deliver_policy: DeliverPolicy.New,
  });
  const messages = await consumer.consume({
    callback: ({ subject }) => void (subject.includes(exit.subjectPart) && arrivals.push(performance.now())),
  });
  const sentAt = await sendPaced(contender.nats, contender.subject, payloads, perSecond);
  await waitFor(() => arrivals.length === count, { what: 'every result' });
  messages.stop();
  // With one sender and a SQL log, results come in the order of their causes.
  return sentAt.map((at, index) => (arrivals[index] ?? NaN) - at);
}

export async function measureLatency({ platform, relay }: Field, scale: number): Promise<void> {
  const miku = { stream: jetStreams.out('miku'), subjectPart: '.trackchange.' };
  await latencies(platform, miku, 200, 3000 * scale);
  for (const [perSecond, atMost] of [
    [100, 50],
    [200, 15],
  ] as const) {
    heading(
      `Route set to track change at ${perSecond} a second for ${30 * scale} s, every route set a change`,
    );
    const ours = await latencies(platform, miku, perSecond, 30 * perSecond * scale);
    const ofRelay = await latencies(
      relay,
      { stream: 'relay_out', subjectPart: '' },
      perSecond,
      5 * perSecond * scale,
    );
    report('bare relay, p99', percentile(ofRelay, 0.99), 'ms');
    report('Kulkutie, median', median(ours), 'ms');
    report('Kulkutie, p99', percentile(ours, 0.99), 'ms', { atMost });
    report('Kulkutie / bare relay, p99', percentile(ours, 0.99) / percentile(ofRelay, 0.99));
  }
}
