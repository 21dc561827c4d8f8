import { timetableStream } from '@kulkutie/kinds';
import { factsOfStored } from './facts';
import { matchRules } from './match-rules';
import { rulesOf } from './rules.fixture';

const stream = timetableStream('2026-03-02', '8708');

it("tells a timetable's train without parsing it", () => {
  expect(factsOfStored('timetable', { stream, data: 'not read' }).train).toBe('8708');
});

it("reads a timetable's stations when they are asked for", () => {
  const data = JSON.stringify({ timeTableRows: [{ stationShortCode: 'HKI' }, { stationShortCode: 'PSL' }] });
  expect(factsOfStored('timetable', { stream, data }).stations).toEqual(['HKI', 'PSL']);
});

it.each([
  ['timetable', (latest) => ({ timeTableRows: [], latest })],
  ['restriction', (latest) => ({ locations: [], change: { latest } })],
  ['trackwork', (latest) => ({ workParts: [], change: { latest } })],
])('gives a late %s to `all` alone', (kind, version) => {
  const rules = rulesOf('destinations: { liike: { rules: [{}] } }');
  const goesTo = (latest) =>
    matchRules(rules, factsOfStored(kind, { stream, data: JSON.stringify(version(latest)) })).map(
      ({ destination }) => destination,
    );
  expect([goesTo(true), goesTo(false)]).toEqual([['all', 'liike'], ['all']]);
});
