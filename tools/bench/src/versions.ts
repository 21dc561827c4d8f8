import { figure, printTable } from './figures';
import { NationalMix, ROUNDS } from './national-mix';
import { cpuOf } from './platform';
import { type Scenario, trainsAt } from './scenario';

/** One round is too short for the clock, and for a fair share of garbage collection. */
const SPAN = 5;
const ONLY_VERSIONS = { routes: 0 };

export const versions: Scenario = async (platform, scale) => {
  const trains = trainsAt(scale);
  // Cold code would make the first versions dear, and so flatter the last.
  const others = new NationalMix(
    trains.map((train) => ({ ...train, trainNumber: train.trainNumber + 50_000 })),
  );
  await platform.serve([...others.plans(), ...others.next(SPAN, ONLY_VERSIONS)]);

  const mix = new NationalMix(trains);
  await platform.serve(mix.plans());
  const millisOf = async (label: string): Promise<number> => {
    const payloads = mix.next(SPAN, ONLY_VERSIONS);
    return (1000 * cpuOf(await platform.measure(label, () => platform.serve(payloads)))) / payloads.length;
  };
  const first = await millisOf('first versions');
  for (let done = SPAN; done < ROUNDS - SPAN; done += SPAN)
    await platform.serve(mix.next(SPAN, ONLY_VERSIONS));
  const last = await millisOf('last versions');
  printTable(
    ['', `Versions 1 to ${SPAN}`, `Versions ${ROUNDS - SPAN + 1} to ${ROUNDS}`, 'Ratio'],
    [['Processor time for each', figure(first, 'ms'), figure(last, 'ms'), (last / first).toFixed(2)]],
  );
  return [{ name: `the ${ROUNDS}th version's cost, to the first's`, value: last / first, atMost: 1.25 }];
};
