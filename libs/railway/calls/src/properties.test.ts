import fc from 'fast-check';
import { evolve, judgeWaiting, NEW_RUN, routeOf, type RunView } from './index';
import { Railway, versionIn } from './given.fixture';
import { anyMessages, anyRoutes, anyTimetable } from '@kulkutie/test-trains';

const SEEDED = { seed: 20250210, numRuns: 30 };
const manyRoutes = fc.array(anyRoutes, { minLength: 3, maxLength: 12 }).map((groups) => groups.flat());

const rowsOf = (view?: RunView) =>
  (view?.calls ?? []).flatMap(({ callId, arrival, departure }) =>
    [
      { key: `${callId} ARRIVAL`, row: arrival },
      { key: `${callId} DEPARTURE`, row: departure },
    ].flatMap(({ key, row }) => (row ? [{ key, ...row }] : [])),
  );

it('changes nothing when a message is repeated', () => {
  fc.assert(
    fc.property(anyMessages, (messages) => {
      const railway = new Railway();
      for (const message of messages) {
        const [first] = railway.take(message).judgements;
        const again = railway.take(message);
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

it('shows what MIKU was last told, and starts each change from there', () => {
  const seen = new Set<string>();
  fc.assert(
    fc.property(anyMessages, (messages) => {
      const railway = new Railway();
      const told = new Map<string, { track: string; change: string }>();
      for (const message of messages) {
        for (const { callId, appliesTo, change, previousTrack, track, source } of railway.take(message)
          .changes) {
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
  it('end at the tracks that they would have reached live, with one message a row at most', () => {
    fc.assert(
      fc.property(anyTimetable, manyRoutes, (timetable, all) => {
        const routes = all.filter(({ routeType }) => routeType === 'T');
        const [live, late] = [new Railway(), new Railway()];
        live.take(timetable, ...routes);
        late.take(...routes, timetable);
        const shown = (railway: Railway) =>
          rowsOf(railway.view(timetable.departureDate)).map((row) => row.shownTrack);
        expect(shown(late)).toEqual(shown(live));
        const { changes } = new Railway().take(...all, timetable);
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
        const planned = evolve(NEW_RUN, { version: versionIn(timetable) });
        const whole = judgeWaiting(planned, routes);
        const run = whole.slice(0, done).reduce((one, judgement) => evolve(one, { judgement }), planned);
        expect(judgeWaiting(run, routes.slice(done))).toEqual(whole.slice(done));
      }),
      { ...SEEDED, numRuns: 200 },
    );
  });
});
