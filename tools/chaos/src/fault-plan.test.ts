import { planFaults } from './fault-plan';
import { DUPLICATE_WINDOW_SECONDS } from './rig';

it('plans the same faults from the same seed', () => {
  expect(planFaults('a', 50, 'sqlite')).toEqual(planFaults('a', 50, 'sqlite'));
  expect(planFaults('b', 50, 'sqlite')).not.toEqual(planFaults('a', 50, 'sqlite'));
});

it.each([
  ['sqlite', ['archive', 'lock']],
  ['postgres', ['archive', 'cut', 'depose', 'failover', 'freeze', 'kill', 'power']],
  ['esdb', ['cut', 'freeze', 'kill', 'outage']],
] as const)('deals every sort of fault within the first 60 on %s', (log, onLog) => {
  const plan = planFaults('a', 60, log);
  const actions = (faults: typeof plan): string[] => [...new Set(faults.map(({ action }) => action))];
  expect(actions(plan)).toEqual(
    expect.arrayContaining(['kill', 'power', 'outage', 'freeze', 'stall', 'takeover', 'cut', 'erase']),
  );
  expect(actions(plan.filter(({ target }) => target === 'log'))).toEqual(expect.arrayContaining([...onLog]));
});

it('deals other faults where the power cannot be cut', () => {
  const actions = planFaults('a', 100, 'postgres', false).map(({ action }) => action);
  expect(actions).toHaveLength(100);
  expect(actions).not.toContain('power');
});

it('lets the duplicate window pass in every outage', () => {
  const outages = planFaults('a', 200, 'sqlite').filter(({ action }) => action === 'outage');
  expect(outages.length).toBeGreaterThan(20);
  for (const { millis } of outages) expect(millis).toBeGreaterThan(DUPLICATE_WINDOW_SECONDS * 1000);
});
