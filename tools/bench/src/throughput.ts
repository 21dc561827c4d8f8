import { type Contender, type Platform, rateOf } from './contenders';
import { heading, median, report } from './figures';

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
}
