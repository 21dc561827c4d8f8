import { byInterest } from './verdict-order';

it('lets no crowd of like verdicts hide one that differs', () => {
  const clean = { status: 'accepted', errors: [], warnings: [] };
  const rejected = { ...clean, status: 'rejected', errors: [{ code: 'ERR1' }] };
  const warned = { ...clean, warnings: [{ code: 'UNKNOWN_STATION' }] };
  const results = [...Array(50).fill(clean), ...Array(50).fill(rejected), warned];
  expect(
    byInterest(results)
      .map(({ number }) => number)
      .slice(0, 4),
  ).toEqual([51, 101, 1, 52]);
});
