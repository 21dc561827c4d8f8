import { figure, medianAndP99, percentile, printTable, type Target } from './figures';
import { NationalMix } from './national-mix';
import { type Scenario, trainsAt } from './scenario';
import { paced, type Payload } from './sending';

const EMPTIES_A_PAYLOAD = 20_000;

export const floods: Scenario = async (platform, scale) => {
  const mix = new NationalMix(trainsAt(scale));
  await platform.serve([...mix.plans(), ...mix.next(2)]);
  await paced(
    100,
    (begun) => begun < 200 * scale,
    () => platform.probe.change(),
  );

  const rows: string[][] = [];
  const targets: Target[] = [];
  const flood = async (
    name: string,
    payloads: readonly Payload[],
    status?: string,
    count = payloads.length,
  ): Promise<void> => {
    const { seconds, millis } = await platform.beside(name, () => platform.serve(payloads, status, count));
    rows.push([`${count.toLocaleString('en')} ${name}`, figure(seconds, 's'), ...medianAndP99(millis)]);
    targets.push({ name: `p99 beside ${name}, ms`, value: percentile(millis, 0.99), atMost: 250 });
  };
  await flood('route sets', mix.next(33, { versions: 0 }));
  await flood('timetable versions', mix.next(15, { routes: 0 }));
  const empties = Math.ceil(EMPTIES_A_PAYLOAD * scale);
  const rubbish: Payload = { kind: 'routeset', bytes: Buffer.from('{}\n'.repeat(empties)) };
  await flood('empty objects', Array<Payload>(10).fill(rubbish), 'rejected', 10 * empties);
  printTable(["The other sender's flood", 'Served in', 'Median', 'p99'], rows);
  return targets;
};
