import { CHANGE_EVERY, type Contender, type Platform, rateOf } from './contenders';
import { heading, median, report } from './figures';
import { cpuSecondsOf, pidsOf } from './processes';
import { sendAll } from './sending';

const ROUNDS = 3;

export interface Field {
  readonly platform: Platform;
  readonly relay: Contender;
  readonly textbook: Contender;
}

export async function measureThroughput({ platform, relay, textbook }: Field, scale: number): Promise<void> {
  const entries = [
    { contender: platform, count: 20_000 * scale },
    { contender: relay, count: 20_000 * scale },
    { contender: textbook, count: 2000 * scale },
  ];
  for (const { contender, count } of entries) await rateOf(contender, count / 2, 'json');
  for (const [format, mode] of [
    ['json', 'live'],
    ['xml', 'live'],
    ['json', 'backlog'],
  ] as const) {
    heading(
      `Throughput, ${format.toUpperCase()}, ${mode === 'live' ? 'with the sender running' : 'from a backlog'}`,
    );
    const rates = entries.map((): number[] => []);
    // They take turns, so that a slow spell of the machine hits all of them.
    for (let round = 0; round < ROUNDS; round++) {
      for (const [place, { contender, count }] of entries.entries()) {
        rates[place]?.push(await rateOf(contender, count, format, mode));
      }
    }
    const [ours = NaN, ofRelay = NaN, ofTextbook = NaN] = rates.map(median);
    report('bare relay', ofRelay, '/s');
    report('textbook service', ofTextbook, '/s');
    report('Kulkutie', ours, '/s', { atLeast: 1000 });
    report('Kulkutie / bare relay', ours / ofRelay, '', { atLeast: 0.3 });
    report('Kulkutie / textbook service', ours / ofTextbook, '', { atLeast: 3 });
  }
  await measureShares(platform, 20_000 * scale);
}

async function measureShares(platform: Platform, count: number): Promise<void> {
  heading('Processor time for each route set in JSON');
  const traffic = await platform.prepare(count, 'json', CHANGE_EVERY);
  const dealtWith = await platform.expect(traffic);
  const before = pidsOf(platform.running).map(([name, pid]) => ({ name, pid, seconds: cpuSecondsOf(pid) }));
  await sendAll(platform.nats, platform.subject, traffic.payloads).then(dealtWith);
  for (const { name, pid, seconds } of before)
    report(name, ((cpuSecondsOf(pid) - seconds) * 1e6) / count, 'µs');
}
