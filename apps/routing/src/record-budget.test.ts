import { RecordBudget } from './record-budget';

it('allows a burst and heavy traffic at once, and steady light traffic every ten seconds', () => {
  const budget = new RecordBudget();
  const allowed = Array.from({ length: 200 }, (_, second) => budget.allows(16, second * 1000));
  expect(allowed.slice(0, 60)).not.toContain(false);
  expect(allowed.slice(100).filter(Boolean)).toHaveLength(10);
  expect(budget.allows(200, 199_000)).toBe(true);
});
