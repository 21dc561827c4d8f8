import { callIdOf } from '@kulkutie/kinds';
import type { RowState } from './call-state';
import { type Plan, ROW_TYPES } from './plan';
import type { Run } from './run';
import { PLANNING_HORIZON } from './shown-track';

/** The tracks that a version plans, each as `PSL 4`. Any but a run's first version may only echo a route. */
export function plannedTracksOf(plan: Plan, receivedAt: number, isFirst: boolean): string[] {
  return plan.calls.flatMap((call) =>
    ROW_TYPES.flatMap((type) => {
      const row = call[type];
      return row?.track && (isFirst || receivedAt < row.at - PLANNING_HORIZON)
        ? `${call.stationCode} ${row.track}`
        : [];
    }),
  );
}

/** By call ID, the platform that does not exist, for each call that is still without a sure track because of it. */
export function unknownPlatformsOf({ state, inForce }: Run<unknown>): Map<string, string> {
  const needsPerson = (row?: RowState): boolean =>
    Boolean(
      row?.unknown && row.stop && !row.override && (row.withdrawn ?? (row.shown === undefined && row.route)),
    );
  return new Map(
    (state.calls ?? []).flatMap(({ id, stationCode, ARRIVAL, DEPARTURE }) => {
      const track = [DEPARTURE, ARRIVAL].find(needsPerson)?.unknown;
      return track && inForce ? [[callIdOf(inForce.plan(), stationCode, id), track] as const] : [];
    }),
  );
}
