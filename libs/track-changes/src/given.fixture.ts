import type { RouteSet } from '@kulkutie/route-sets';
import type { Timetable } from '@kulkutie/timetables';
import { announce } from './announce';
import { chooseRun } from './choose-run';
import { decide } from './decide';
import { decideWaiting } from './decide-waiting';
import type { Judgement, Reason } from './judgement';
import { type Plan, planOf, supersedes } from './plan';
import { type Route, routeOf } from './route';
import { evolve, NEW_RUN, type RunState } from './run-state';
import type { TrackChange } from './track-change';

export type Message = RouteSet | Timetable;

/** One train number's runs, held in memory and moved by the pure functions alone. */
export class Train {
  readonly runs = new Map<string, RunState>();
  readonly plans = new Map<string, Plan>();
  private waiting: Judgement[] = [];

  take(message: Message): Judgement[] {
    const judgements = 'routeType' in message ? this.takeRoute(message) : this.takeTimetable(message);
    for (const judgement of judgements) {
      const { departureDate: date } = judgement;
      if (judgement.waiting) this.waiting.push(judgement);
      if (date) this.runs.set(date, evolve(this.runOf(date), judgement));
    }
    return judgements;
  }

  changesOf(judgements: readonly Judgement[]): TrackChange[] {
    return judgements.flatMap((judgement) => {
      const plan = this.plans.get(judgement.departureDate ?? '');
      return plan ? announce(judgement, 'route', plan, new Map()) : [];
    });
  }

  private takeRoute(routeSet: RouteSet): Judgement[] {
    const route = routeOf(routeSet);
    if (!route) return [];
    const plan = planFor(route, [...this.plans.values()]);
    return [decide(this.runOf(plan?.departureDate), plan, route)];
  }

  private takeTimetable(timetable: Timetable): Judgement[] {
    if (!supersedes(timetable, this.plans.get(timetable.departureDate))) return [];
    const plan = planOf(timetable);
    this.plans.set(plan.departureDate, plan);
    const routes = this.waiting.filter((route) => planFor(route, [plan]));
    this.waiting = this.waiting.filter((route) => !routes.includes(route));
    return decideWaiting(this.runOf(plan.departureDate), plan, routes);
  }

  private runOf(date = ''): RunState {
    return this.runs.get(date) ?? NEW_RUN;
  }
}

function planFor(route: Route, plans: Plan[]): Plan | undefined {
  return route.departureDate
    ? plans.find((plan) => plan.departureDate === route.departureDate)
    : chooseRun(route, plans);
}

/** Such as `CHANGED PSL 10:05 ARRIVAL+DEPARTURE 4>5`. */
export function inShort({
  change,
  stationCode,
  scheduledTime,
  appliesTo,
  previousTrack,
  track,
}: TrackChange): string {
  return `${change} ${stationCode} ${scheduledTime.slice(11, 16)} ${appliesTo.join('+')} ${previousTrack}>${track}`;
}

interface Outcome {
  /** Each change in short, or some of its fields. */
  gives(...changes: (string | Partial<TrackChange>)[]): void;
  givesNothing(...reasons: Reason[]): void;
}

export function given(...history: Message[]): { when(...messages: Message[]): Outcome } {
  return {
    when(...messages) {
      const train = new Train();
      history.forEach((message) => train.take(message));
      const judgements = messages.flatMap((message) => train.take(message));
      const changes = train.changesOf(judgements);
      return {
        gives: (...expected) =>
          expect(
            changes.map((change, i) => (typeof expected[i] === 'object' ? change : inShort(change))),
          ).toMatchObject(expected),
        givesNothing(...reasons) {
          expect(changes.map(inShort)).toEqual([]);
          expect(judgements.flatMap(({ stations }) => stations.map(({ reason }) => reason))).toEqual(reasons);
        },
      };
    },
  };
}
