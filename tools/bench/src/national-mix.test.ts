import { withSharedData } from '@kulkutie/test-basics';
import { longestTrains, NationalMix, ROUNDS } from './national-mix';

it('says what to do where the real trains are absent', () => {
  expect(() => longestTrains(200, '/nowhere')).toThrow(/needs 200 .* \/nowhere has 0\. Save/);
});

withSharedData(it, 'live-trains')('changes as many rows in the last version as in the first', () => {
  const mix = new NationalMix(longestTrains(1));
  const payloads = [...mix.plans(), ...mix.next(ROUNDS)];
  const texts = (kind) => payloads.filter((each) => each.kind === kind).map(({ bytes }) => String(bytes));
  const versions = texts('timetable').map((text) => JSON.parse(text).timeTableRows.map(JSON.stringify));
  const shares = versions
    .slice(1)
    .map((rows, before) => rows.filter((row, index) => row !== versions[before][index]).length / rows.length);
  expect(shares).toHaveLength(ROUNDS);
  for (const share of shares) expect(share).toBeCloseTo(0.5, 1);
  expect(new Set(texts('routeset')).size).toBe(3 * ROUNDS);
});
