import fc from 'fast-check';
import { decideWaiting } from './decide-waiting';
import { Train } from './given.fixture';
import type { Judgement } from './judgement';
import { anyMessages, anyRoutes, anyTimetable } from './messages.fixture';
import { planOf } from './plan';
import { routeOf } from './route';
import { evolve, NEW_RUN, type RunState } from './run-state';

const SEEDED = { seed: 20250210, numRuns: 150 };
const manyRoutes = fc.array(anyRoutes, { minLength: 3, maxLength: 12 }).map((groups) => groups.flat());
const stored = (judgement: Judgement): Judgement => JSON.parse(JSON.stringify(judgement)) as Judgement;

it('changes nothing when a message is repeated', () => {
  fc.assert(
    fc.property(anyMessages, (messages) => {
      const train = new Train();
      for (const message of messages) {
        const [first] = train.take(message);
        const again = train.take(message);
        // By case 11, the lateness that a route's last station shows can correct the visit chosen for an earlier one.
        const mayCorrect = first?.stations.slice(0, -1).some(({ call }) => call?.visit && !first.waited);
        const corrects =
          mayCorrect && again[0]?.stations.some(({ call }, i) => call?.id !== first?.stations[i]?.call?.id);
        if (!corrects) expect(train.changesOf(again)).toEqual([]);
      }
    }),
    SEEDED,
  );
});

it('decides from a rebuilt state as it did from the live one', () => {
  fc.assert(
    fc.property(anyMessages, (messages) => {
      const [live, rebuilt] = [new Train(), new Train()];
      const log: Judgement[] = [];
      for (const message of messages) {
        for (const date of rebuilt.runs.keys()) {
          rebuilt.runs.set(date, log.filter((one) => one.departureDate === date).reduce(evolve, NEW_RUN));
        }
        const judgements = live.take(message).map(stored);
        expect(rebuilt.take(message).map(stored)).toEqual(judgements);
        log.push(...judgements);
      }
    }),
    SEEDED,
  );
});

it('always starts a change from the track that passengers were last told', () => {
  const seen = new Set<string>();
  fc.assert(
    fc.property(anyTimetable, manyRoutes, fc.nat(10), (timetable, routes, early) => {
      const train = new Train();
      const messages = [...routes.slice(0, early), timetable, ...routes.slice(early)];
      const told = new Map<string, string>();
      for (const { stations } of messages.flatMap((message) => train.take(message))) {
        for (const { call, track, changes = [] } of stations) {
          for (const { change, appliesTo, plannedTrack, previousTrack } of changes) {
            seen.add(change);
            expect(previousTrack === track).toBe(change === 'WITHDRAWN' || change === 'CONFIRMED');
            for (const row of appliesTo.map((type) => `${call!.id} ${type}`)) {
              expect(previousTrack).toBe(told.get(row) ?? plannedTrack);
              told.set(row, track);
            }
          }
        }
      }
    }),
    SEEDED,
  );
  expect([...seen].sort()).toEqual(['CHANGED', 'CONFIRMED', 'RESTORED', 'WITHDRAWN']);
});

describe('routes that waited', () => {
  const waiting = manyRoutes.map((routes) => routes.flatMap((one) => routeOf(one) ?? []));
  const shown = ({ calls }: RunState) =>
    calls.map((call) => [call.ARRIVAL, call.DEPARTURE].map((row) => row?.announced?.track));

  it('end at the tracks that they would have reached live, with one message a row at most', () => {
    fc.assert(
      fc.property(anyTimetable, waiting, (timetable, all) => {
        const plan = planOf(timetable);
        const routes = all.filter(({ routeType }) => routeType === 'T');
        const live = routes.reduce(
          (run, one) => decideWaiting(run, plan, [one]).reduce(evolve, run),
          NEW_RUN,
        );
        const judgements = decideWaiting(NEW_RUN, plan, routes);
        expect(shown(judgements.reduce(evolve, NEW_RUN))).toEqual(shown(live));
        const rows = decideWaiting(NEW_RUN, plan, all)
          .flatMap(({ stations }) => stations)
          .flatMap(({ call, changes = [] }) =>
            changes.flatMap(({ appliesTo }) => appliesTo.map((row) => `${call!.id} ${row}`)),
          );
        expect(rows).toEqual([...new Set(rows)]);
      }),
      SEEDED,
    );
  });

  it('are judged the same when the work is resumed', () => {
    fc.assert(
      fc.property(anyTimetable, waiting, fc.nat(10), (timetable, routes, done) => {
        const plan = planOf(timetable);
        const whole = decideWaiting(NEW_RUN, plan, routes);
        const run = whole.slice(0, done).reduce(evolve, NEW_RUN);
        expect(decideWaiting(run, plan, routes.slice(done))).toEqual(whole.slice(done));
      }),
      SEEDED,
    );
  });
});
