import { type Contender, type Platform, rateOf } from './contenders';
import { heading, median, report, secondsOf } from './figures';
import { cpuSecondsOf, pidsOf } from './processes';
import { sendAll } from './sending';
import type { Mix } from './workload';

const ROUNDS = 3;

export interface Field {
  readonly platform: Platform;
  readonly relay: Contender;
  readonly textbook: Contender;
}

const USUAL: Mix = { versionEvery: 50 };

/** `share` is of the usual number of route sets. */
const CASES: readonly { title: string; mix: Mix; mode?: 'backlog'; share?: number }[] = [
  { title: 'JSON, a timetable version for every 50', mix: USUAL },
  { title: 'XML, a version for every 50', mix: { ...USUAL, format: 'xml' } },
  { title: 'JSON from a backlog, a version for every 50', mix: USUAL, mode: 'backlog' },
  { title: 'JSON, no versions', mix: {} },
  { title: 'JSON, a version for every 3', mix: { versionEvery: 3 }, share: 0.2 },
];

export async function measureThroughput(field: Field, scale: number, cases = CASES.length): Promise<void> {
  const { platform, relay, textbook } = field;
  const usual = Math.ceil(20_000 * scale);
  const relayCount = Math.min(20_000, usual * 4);
  const textbookCount = Math.ceil(usual / 10);
  await rateOf(platform, usual, USUAL);
  await platform.untilSubscriberHasAll();
  await rateOf(relay, relayCount);
  await rateOf(textbook, textbookCount);
  for (const { title, mix, mode, share = 1 } of CASES.slice(0, cases)) {
    const count = Math.ceil(usual * share);
    heading(`Throughput, ${ROUNDS} rounds of ${count} route sets: ${title}`);
    const rounds: number[][] = [];
    // They take turns, so that a slow spell of the machine hits all of them.
    while (rounds.length < ROUNDS) {
      const rate = await rateOf(platform, count, mix, mode);
      const lag = await secondsOf(() => platform.untilSubscriberHasAll());
      const others = [
        await rateOf(relay, relayCount, mix, mode),
        await rateOf(textbook, textbookCount, mix, mode),
      ];
      rounds.push([rate, count / (count / rate + lag), ...others]);
    }
    const middle = (column: number): number => median(rounds.map((round) => round[column] ?? NaN));
    report('Kulkutie', middle(0), '/s');
    report('until the subscriber has acknowledged all', middle(1), '/s');
    report('bare relay', middle(2), '/s');
    report('textbook service', middle(3), '/s');
    report('Kulkutie / bare relay', middle(0) / middle(2), '', { atLeast: 0.3 });
    report('Kulkutie / textbook service', middle(0) / middle(3), '', { atLeast: 5 });
  }
  await measureShares(platform, usual);
}

async function measureShares(platform: Platform, count: number): Promise<void> {
  heading('Processor time for each route set in JSON, with a version for every 50');
  const traffic = await platform.prepare(count, USUAL);
  const dealtWith = await platform.expect(traffic);
  const before = pidsOf(platform.running).map(([name, pid]) => ({ name, pid, seconds: cpuSecondsOf(pid) }));
  await sendAll(platform.nats, platform.subject, traffic.payloads, traffic.versions).then(dealtWith);
  await platform.untilSubscriberHasAll();
  for (const { name, pid, seconds } of before)
    report(name, ((cpuSecondsOf(pid) - seconds) * 1e6) / count, 'µs');
}
