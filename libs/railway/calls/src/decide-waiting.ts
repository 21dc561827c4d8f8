import { decide } from './decide';
import type { Judgement } from './judgement';
import type { Plan } from './plan';
import type { Route } from './route';
import { evolve, type RunState } from './run-state';

/**
 * Judges the routes that waited, given in log order, so that only the outcome is announced: a trial finds the route that
 * last changes each row, and only that one may. The work can be resumed at any point.
 */
export function decideWaiting(run: RunState, plan: Plan, routes: readonly Route[]): Judgement[] {
  const inTurn = (lastChanger?: ReadonlyMap<string, number>): Judgement[] => {
    let state = run;
    return routes.map((route, index) => {
      const judgement = decide(state, plan, route, {
        isSuperseded: (id, row) => lastChanger !== undefined && lastChanger.get(`${id} ${row}`) !== index,
      });
      state = evolve(state, judgement);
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
