import fc from 'fast-check';
import { decideWaiting, evolve, NEW_RUN, planOf, routeOf, type RunView } from '@kulkutie/calls';
import { Railway } from './given.fixture';
import { anyMessages, anyRoutes, anyTimetable } from './messages.fixture';

const SEEDED = { seed: 20250210, numRuns: 30 };
const manyRoutes = fc.array(anyRoutes, { minLength: 3, maxLength: 12 }).map((groups) => groups.flat());

const rowsOf = (view?: RunView) =>
  (view?.calls ?? []).flatMap(({ callId, arrival, departure }) =>
    [
      { key: `${callId} ARRIVAL`, row: arrival },
      { key: `${callId} DEPARTURE`, row: departure },
    ].flatMap(({ key, row }) => (row ? [{ key, ...row }] : [])),
  );

it('changes nothing when a message is repeated', async () => {
  await fc.assert(
    fc.asyncProperty(anyMessages, async (messages) => {
      const railway = new Railway();
      for (const message of messages) {
        const [first] = (await railway.take(message)).judgements;
        const again = await railway.take(message);
        // The lateness and progress that a route shows can correct the visit that was chosen for it.
        const corrects = again.judgements[0]?.stations.some(
          ({ call }, i) => call?.id !== first?.stations[i]?.call?.id,
        );
        if (!corrects) expect(again.changes).toEqual([]);
      }
    }),
    SEEDED,
  );
});

it('shows what MIKU was last told, and starts each change from there', async () => {
  const seen = new Set<string>();
  await fc.assert(
    fc.asyncProperty(anyMessages, async (messages) => {
      const railway = new Railway();
      const told = new Map<string, { track: string; change: string }>();
      for (const message of messages) {
        for (const { callId, appliesTo, change, previousTrack, track, source } of (
          await railway.take(message)
        ).changes) {
          seen.add(change).add(source!);
          expect(previousTrack === track).toBe(change === 'WITHDRAWN' || change === 'CONFIRMED');
          for (const key of appliesTo.map((type) => `${callId} ${type}`)) {
            if (told.has(key)) expect(previousTrack).toBe(told.get(key)!.track);
            told.set(key, { track, change });
          }
        }
        for (const row of ['2025-02-10', '2025-02-11'].flatMap((date) => rowsOf(railway.view(date)))) {
          const last = told.get(row.key);
          if (last)
            expect([row.shownTrack, row.certainty === 'WITHDRAWN']).toEqual([
              last.track,
              last.change === 'WITHDRAWN',
            ]);
        }
      }
    }),
    SEEDED,
  );
  expect([...seen].sort()).toEqual(['CHANGED', 'CONFIRMED', 'RESTORED', 'ROUTE', 'TIMETABLE', 'WITHDRAWN']);
});

describe('routes that waited', () => {
  it('end at the tracks that they would have reached live, with one message a row at most', async () => {
    await fc.assert(
      fc.asyncProperty(anyTimetable, manyRoutes, async (timetable, all) => {
        const routes = all.filter(({ routeType }) => routeType === 'T');
        const [live, late] = [new Railway(), new Railway()];
        await live.take(timetable, ...routes);
        await late.take(...routes, timetable);
        const shown = (railway: Railway) =>
          rowsOf(railway.view(timetable.departureDate)).map((row) => row.shownTrack);
        expect(shown(late)).toEqual(shown(live));
        const { changes } = await new Railway().take(...all, timetable);
        const rows = changes.flatMap(({ callId, appliesTo }) => appliesTo.map((type) => `${callId} ${type}`));
        expect(rows).toEqual([...new Set(rows)]);
      }),
      SEEDED,
    );
  });

  it('are judged the same when the work is resumed', () => {
    const waiting = manyRoutes.map((routes) =>
      routes.flatMap((one) => routeOf(one, Date.parse('2026')) ?? []),
    );
    fc.assert(
      fc.property(anyTimetable, waiting, fc.nat(10), (timetable, routes, done) => {
        const plan = planOf(timetable);
        const whole = decideWaiting(NEW_RUN, plan, routes);
        const run = whole.slice(0, done).reduce(evolve, NEW_RUN);
        expect(decideWaiting(run, plan, routes.slice(done))).toEqual(whole.slice(done));
      }),
      { ...SEEDED, numRuns: 200 },
    );
  });
});
