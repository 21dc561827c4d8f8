import { setTimeout as sleep } from 'node:timers/promises';
import { DeliverPolicy, jetstream } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { connect } from '@kulkutie/client';
import { jetStreams, subjects } from '@kulkutie/contracts';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { waitFor } from '@kulkutie/testing';
import { Platform } from './contenders';
import { heading, median, percentile, report } from './figures';
import { sendAll } from './sending';
import { trainsAt } from './workload';

const PROBE_MILLIS = 50;
const PROBES = 10_000;
const STOPS = 20;
const FIRST_TRAIN = 90_000;
const DEPARTS_AT = Date.parse('2026-01-05T04:00:00Z');
const PATIENCE = { timeoutMs: 900_000 };

interface Flood {
  readonly name: string;
  readonly kind: string;
  readonly messages: number;
  readonly payloads: readonly Uint8Array[];
}

const stopsOf = (count: number): { station: string; track: string }[] =>
  Array.from({ length: count }, (_, stop) => ({ station: `P${stop}`, track: '4' }));

async function floodsOf(platform: Platform, scale: number): Promise<Flood[]> {
  const [routes, trains, rubbish] = [30_000 * scale, 2000 * scale, 20_000 * Math.ceil(10 * scale)];
  const { payloads } = await platform.prepare(routes);
  const timetables = Array.from({ length: trains }, (_, nth) =>
    Buffer.from(
      JSON.stringify(
        buildTimetable({ trainNumber: String(10_000 + nth), departsAt: DEPARTS_AT, stops: stopsOf(51) }),
      ),
    ),
  );
  const empties = Array.from({ length: rubbish / 20_000 }, () => Buffer.from('{}\n'.repeat(20_000)));
  return [
    { name: 'route sets', kind: 'routeset', messages: routes, payloads },
    { name: 'timetables of 100 rows', kind: 'timetable', messages: trains, payloads: timetables },
    { name: 'empty objects', kind: 'routeset', messages: rubbish, payloads: empties },
  ];
}

/** Sends it as fast as JetStream takes it, and ends with its last verdict. */
async function flood({ nats }: Platform, { kind, messages, payloads }: Flood): Promise<void> {
  let answered = 0;
  const verdicts = nats.subscribe(subjects.verdict('flood'), {
    callback: (_, message) => void (answered += message.json<{ results: unknown[] }>().results.length),
  });
  await sendAll(nats, subjects.in(kind, 'flood'), payloads);
  await waitFor(() => answered >= messages, PATIENCE);
  verdicts.unsubscribe();
}

/** Another sender, whose every route set moves one train to another track. */
class Probe {
  private sent = 0;

  constructor(private readonly nats: NatsConnection) {}

  /** Milliseconds from each publish to its track change, for as long as the work lasts. */
  async during(work: () => Promise<unknown>): Promise<number[]> {
    const js = jetstream(this.nats);
    const sentAt = new Map<string, number>();
    const latencies: number[] = [];
    const consumer = await js.consumers.get(jetStreams.out('miku'), {
      deliver_policy: DeliverPolicy.New,
      filter_subjects: 'kulkutie.out.miku.trackchange.>',
    });
    const changes = await consumer.consume({
      callback({ subject }) {
        const at = sentAt.get(subject);
        if (at !== undefined) latencies.push(performance.now() - at);
      },
    });
    let isOver = false;
    const working = work().finally(() => (isOver = true));
    const acknowledgements = [];
    for (; !isOver && this.sent < PROBES; await sleep(PROBE_MILLIS)) {
      const [train, stop] = [Math.floor(this.sent / STOPS), 1 + (this.sent++ % STOPS)];
      const place = { trainNumber: String(FIRST_TRAIN + train), station: `P${stop}` };
      const at = DEPARTS_AT + (stop * 6 - 3) * 60_000;
      const route = buildRouteSet({ ...place, departureDate: '2026-01-05', at, track: '5' });
      sentAt.set(subjects.out('miku', 'trackchange', place.station, place.trainNumber), performance.now());
      acknowledgements.push(js.publish(subjects.in('routeset', 'probe'), JSON.stringify(route)));
    }
    await Promise.all([working, ...acknowledgements]);
    await waitFor(() => latencies.length >= sentAt.size, { ...PATIENCE, what: 'every track change' });
    changes.stop();
    return latencies;
  }
}

export async function measureFairness(scale: number): Promise<void> {
  heading("Route set to track change, 20 a second, during another sender's flood");
  const platform = await Platform.start(trainsAt(scale));
  try {
    const plans = Array.from({ length: PROBES / STOPS }, (_, nth) =>
      buildTimetable({
        trainNumber: String(FIRST_TRAIN + nth),
        departsAt: DEPARTS_AT,
        stops: stopsOf(STOPS + 1),
      }),
    );
    await platform.load('timetable', plans);
    const floods = await floodsOf(platform, scale);
    const probe = new Probe(await connect(platform.running.natsUrl));
    await probe.during(() => sleep(2000));
    const calm = await probe.during(() => sleep(10_000 * scale));
    report('no flood, p99', percentile(calm, 0.99), 'ms');
    for (const one of floods) {
      const start = performance.now();
      const latencies = await probe.during(() => flood(platform, one));
      const name = `${one.messages.toLocaleString('en')} ${one.name}`;
      report(`${name}: served in`, (performance.now() - start) / 1000, 's');
      report(`${name}: median of ${latencies.length}`, median(latencies), 'ms');
      report(`${name}: p99`, percentile(latencies, 0.99), 'ms', { atMost: 250 });
    }
  } finally {
    await platform.running.stop();
  }
}
