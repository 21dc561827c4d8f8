import { medianAndP99, percentile, printTable } from './figures';
import type { Scenario } from './scenario';
import { paced } from './sending';

const PER_SECOND = 100;

export const latency: Scenario = async (platform, scale) => {
  const millisOf = (perSecond: number, count: number): Promise<number[]> =>
    paced(
      perSecond,
      (begun) => begun < count * scale,
      async () => (await platform.probe.change()).millis,
    );
  await millisOf(2 * PER_SECOND, 1000);
  let millis: number[] = [];
  await platform.measure('latency', async () => (millis = await millisOf(PER_SECOND, 1500)));
  printTable(['Route sets a second', 'Median', 'p99'], [[String(PER_SECOND), ...medianAndP99(millis)]]);
  return [
    { name: `p99 at ${PER_SECOND} route sets a second, ms`, value: percentile(millis, 0.99), atMost: 25 },
  ];
};
