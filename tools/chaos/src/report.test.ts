import { addReports, type Report, reportText } from './report';
import { shareOf } from './shards';

const part = (more: Partial<Report>): Report => ({
  ...addReports([]),
  parts: undefined,
  passed: true,
  faults: { kill: 2 },
  messages: 100,
  ...more,
});

it('adds up shards, and fails if any did', () => {
  const first = part({ seed: 'a', log: 'sqlite' });
  const second = part({ seed: 'b', log: 'postgres', faults: { kill: 1, depose: 1 }, resumedSeconds: [4.5] });
  expect(addReports([first, second])).toMatchObject({
    passed: true,
    faults: { kill: 3, depose: 1 },
    messages: 200,
    resumedSeconds: [4.5],
  });
  const failed = addReports([first, { ...second, passed: false, failures: ['api ended by itself'] }]);
  expect(reportText(failed)).toMatch(/failure +seed b on postgres: api ended by itself\nFAILED$/);
});

it('refuses to count the same campaign twice', () => {
  const once = part({ seed: 'a', log: 'sqlite' });
  expect(() => addReports([addReports([once, part({ seed: 'b', log: 'sqlite' })]), once])).toThrow('twice');
});

it('shares out every fault', () => {
  expect([0, 1, 2].map((shard) => shareOf(100, 3, shard))).toEqual([33, 33, 34]);
});
