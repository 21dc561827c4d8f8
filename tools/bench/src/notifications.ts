import { Platform, rateOf } from './contenders';
import { heading, median, report } from './figures';
import { STATIONS } from './workload';

const NOTIFICATIONS = 5000;
const ROUNDS = 5;
const switchId = (nth: number): string => `1.2.246.586.1.24.${900_000 + nth}`;

/** Twenty closed switches at every station that the routes use, though none on their way. */
export function closures(): { elements: object[]; works: object[] } {
  const numbers = Array.from({ length: NOTIFICATIONS }, (_, nth) => nth);
  const modified = '2026-01-01T00:00:00Z';
  return {
    elements: numbers.map((nth) => ({
      id: switchId(nth),
      kind: 'switch',
      station: `S${nth % STATIONS}`,
      name: `V${700 + Math.floor(nth / STATIONS)}`,
    })),
    works: numbers.map((nth) => {
      const operatingPointId = `1.2.246.586.1.39.${900_000 + (nth % STATIONS)}`;
      const location = {
        locationType: 'WORK',
        operatingPointId,
        identifierRanges: [{ elementId: switchId(nth) }],
      };
      return {
        id: `1.2.246.586.7.1.${900_000 + nth}`,
        version: 1,
        state: 'ACTIVE',
        organization: 'Simulated',
        created: modified,
        modified,
        workParts: [{ partIndex: 1, locations: [location] }],
      };
    }),
  };
}

export async function measureNotifications(scale: number): Promise<void> {
  heading(`Throughput with 5,000 notifications in force, ${ROUNDS} rounds of ${15_000 * scale}`);
  const [plain, loaded] = [await Platform.start(), await Platform.start()];
  try {
    const { elements, works } = closures();
    await loaded.load('elements', elements);
    await loaded.load('trackwork', works);
    const rates = new Map([plain, loaded].map((platform) => [platform, [] as number[]]));
    for (let round = 0; round <= ROUNDS; round++) {
      for (const [platform, all] of rates) all.push(await rateOf(platform, 15_000 * scale));
    }
    // The first round warms up.
    const [without = NaN, withThem = NaN] = [...rates.values()].map((all) => median(all.slice(1)));
    report('without', without, '/s');
    report('with', withThem, '/s');
    report('with / without', withThem / without, '', { atLeast: 0.85 });
  } finally {
    await Promise.all([plain.running.stop(), loaded.running.stop()]);
  }
}
