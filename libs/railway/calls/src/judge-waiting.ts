import { choosePlan } from './choose-run';
import { judgeRoute } from './judge-route';
import type { Judgement } from './judgement';
import type { Plan } from './plan';
import type { Route } from './route';
import { evolve, type Run } from './run';

/** The route that a judgement left waiting, unless it has been tried with this run's timetable. */
export function waitingRoute(judgement: Judgement, receivedAt: number, plan: Plan): Route | undefined {
  if (!judgement.waiting || judgement.passedOver?.includes(plan.departureDate)) return undefined;
  return { ...(judgement as Omit<Route, 'receivedAt'>), receivedAt };
}

export function isRouteOf(plan: Plan, route: Route): boolean {
  return choosePlan(route, [plan]) !== undefined;
}

/**
 * Judges the routes that waited, given in log order, so that only the outcome is announced: a trial finds the route that
 * last changes each row, and only that one may. The work can be resumed at any point.
 */
export function judgeWaiting(run: Run, routes: readonly Route[]): Judgement[] {
  const inTurn = (lastChanger?: ReadonlyMap<string, number>): Judgement[] => {
    let current = run;
    return routes.map((route, index) => {
      const judgement = judgeRoute(current, route, [], {
        isSuperseded: (id, row) => lastChanger !== undefined && lastChanger.get(`${id} ${row}`) !== index,
      });
      current = evolve(current, { judgement });
      return judgement;
    });
  };
  const changers = inTurn().flatMap(({ stations }, index) =>
    stations.flatMap(({ call, changes = [] }) =>
      changes.flatMap(({ appliesTo }) => appliesTo.map((row) => [`${call?.id} ${row}`, index] as const)),
    ),
  );
  return inTurn(new Map(changers));
}
