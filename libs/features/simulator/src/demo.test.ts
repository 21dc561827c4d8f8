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

it('moves no train to a track that other work has closed', () => {
  // A broken rail closes track 5 from 08:35, and no train is planned there when 8089 comes.
  const since = Date.parse('2027-01-01T08:05:00Z');
  for (const { kind, events } of simulateDemo({ seed: 1, since, resumeAt: since }))
    if (kind === 'override')
      return expect(events[0].data).toMatchObject({
        stationCode: 'PSL',
        track: expect.not.stringMatching(/^[15]$/),
      });
});
