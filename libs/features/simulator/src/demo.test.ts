import { simulateDemo } from './demo';

it('closes a track at Pasila with notice, moves a train off it, and sets that train no route there', () => {
  const since = Date.parse('2026-03-02T10:00:00Z');
  const steps = [];
  for (const step of simulateDemo({ seed: 1, since, resumeAt: since })) {
    if (step.at > since + 3_600_000) break;
    steps.push({ ...step, data: step.events[0]?.data });
  }
  const move = steps.find(({ kind }) => kind === 'override');
  const closure = steps.findLast(
    ({ data, at }) => at < move.at && data?.description?.includes('platform edge'),
  );
  expect(closure.data.startDate <= move.data.scheduledTime).toBe(true);
  expect(move.data.reason).not.toContain(`track ${move.data.track} `);
  const routes = steps.filter(({ kind, train }) => kind === 'routeset' && train === move.train);
  expect(routes.length).toBeGreaterThan(0);
  expect(routes.filter(({ data }) => JSON.stringify(data ?? '').includes('"PSL"'))).toEqual([]);
});
