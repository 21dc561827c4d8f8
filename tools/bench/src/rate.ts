import { startBaseline } from './baseline';
import { figure, printTable } from './figures';
import { NationalMix, ROUTES_A_VERSION } from './national-mix';
import { type Cost, cpuOf } from './platform';
import { type Scenario, trainsAt } from './scenario';

const TURNS = 3;
const ROUNDS_A_TURN = 8;

export const rate: Scenario = async (platform, scale) => {
  const trains = trainsAt(scale);
  const mix = new NationalMix(trains);
  const baseline = await startBaseline(platform);
  try {
    for (const warmUp of [mix.plans(), mix.next(2)])
      await Promise.all([platform.serve(warmUp), baseline.serve(warmUp)]);
    const costs = new Map<string, Cost>();
    // They take turns, so that a slow spell of the machine hits both.
    for (let turn = 1; turn <= TURNS; turn++) {
      const payloads = mix.next(ROUNDS_A_TURN);
      costs.set('Kulkutie', await platform.measure('rate', () => platform.serve(payloads), turn === TURNS));
      costs.set('The baseline', await platform.measure('baseline', () => baseline.serve(payloads), false));
    }
    const versions = TURNS * ROUNDS_A_TURN * trains.length;
    const shareOf = (name: string): number =>
      (costs.get('The baseline')?.seconds ?? NaN) / (costs.get(name)?.seconds ?? NaN);
    printTable(
      [
        '',
        'Route sets a second',
        'With versions',
        'To the baseline',
        'Processor time for a version and its routes',
      ],
      [...costs].map(([name, cost]) => [
        name,
        figure((versions * ROUTES_A_VERSION) / cost.seconds),
        figure(versions / cost.seconds),
        shareOf(name).toFixed(2),
        figure((1000 * cpuOf(cost)) / versions, 'ms'),
      ]),
    );
    return [{ name: 'rate, to the baseline', value: shareOf('Kulkutie'), atLeast: 0.5 }];
  } finally {
    baseline.stop();
  }
};
