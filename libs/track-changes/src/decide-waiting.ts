import { decide } from './decide';
import type { Judgement, RowType } from './judgement';
import type { Plan } from './plan';
import type { Route } from './route';
import { evolve, type RunState } from './run-state';

/** What the routes after a given one do to a row. */
interface Later {
  readonly tracks: Set<string>;
  readonly cancels: Set<string>;
  /** One of them sets the row, and is not itself replaced. */
  stands: boolean;
}

const rowKey = (callId: number, row: RowType): string => `${callId} ${row}`;

/**
 * Case 14: judges the routes that waited, given in log order, so that only the outcome is announced.
 * Each judgement depends only on the state before it and the routes after it, so the work can be resumed at any point.
 */
export function decideWaiting(run: RunState, plan: Plan, routes: readonly Route[]): Judgement[] {
  const inTurn = (superseded: readonly (readonly string[])[]): Judgement[] => {
    let state = run;
    return routes.map((route, index) => {
      const judgement = decide(
        state,
        plan,
        route,
        (id, row) => superseded[index]?.includes(rowKey(id, row)) ?? false,
      );
      state = evolve(state, judgement);
      return { ...judgement, waited: true };
    });
  };
  // The rows that a route is matched to do not depend on what is shown, so a trial finds them.
  return inTurn(supersededRows(inTurn([])));
}

function supersededRows(trial: readonly Judgement[]): string[][] {
  const laterByRow = new Map<string, Later>();
  return trial
    .toReversed()
    .map(({ routeType, routeEnd, stations }) =>
      stations.flatMap(({ call, rows = [], track }) =>
        (call ? rows.map((row) => rowKey(call.id, row)) : []).filter((key) => {
          const later = laterByRow.get(key) ?? { tracks: new Set(), cancels: new Set(), stands: false };
          laterByRow.set(key, later);
          const name = `${track} ${routeEnd}`;
          if (routeType === 'C') {
            later.cancels.add(name);
            return later.stands;
          }
          later.tracks.add(track);
          const replaced = later.tracks.size > 1 || later.cancels.has(name);
          later.stands ||= !replaced;
          return replaced;
        }),
      ),
    )
    .reverse();
}
