import { type IsSuperseded, judgeStation, nothing } from './judge-station';
import type { Judgement, StationJudgement } from './judgement';
import type { Plan } from './plan';
import type { Route } from './route';
import { evolveStation, type RunState } from './run-state';

/** Case 6: whether a timetable could make anything of the route. */
export function needsTimetable(route: Route): boolean {
  return route.routeType !== 'S' && route.trainNumber !== undefined;
}

/** Judges a route by its run's timetable. With none, the route waits (case 14). */
export function decide(
  run: RunState,
  plan: Plan | undefined,
  route: Route,
  isSuperseded?: IsSuperseded,
): Judgement {
  const { trainNumber, departureDate, routeType, routeSetAt, routeEnd } = route;
  const about = { trainNumber, departureDate, routeType, routeSetAt, routeEnd };
  if (!needsTimetable(route)) {
    const reason = routeType === 'S' ? 'shunting' : 'no-train-number';
    return { ...about, stations: route.stations.map((use) => nothing(use, reason)) };
  }
  if (!plan) {
    const stations = route.stations.map((use) => ({
      ...nothing(use, 'no-timetable'),
      outcome: 'WAITING' as const,
    }));
    return { ...about, waiting: true, stations };
  }

  // Case 10: each station on its own, and each with the lateness that the one before it showed.
  let state = run;
  const stations: StationJudgement[] = [];
  for (const use of route.stations) {
    const before = stations.at(-1);
    if (before) state = evolveStation(state, route, before);
    stations.push(judgeStation(state, plan, route, use, isSuperseded));
  }
  return {
    trainNumber,
    departureDate: plan.departureDate,
    routeType,
    routeSetAt,
    routeEnd,
    timetableVersion: plan.version,
    stations,
  };
}
