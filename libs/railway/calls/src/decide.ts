import { callsOfRun } from './align-calls';
import { type Hindsight, judgeStation, nothing } from './judge-station';
import { catchUp } from './judge-version';
import { type Judgement, RULES_VERSION } from './judgement';
import type { Plan } from './plan';
import type { Route } from './route';
import { type RunState, withState } from './run-state';

/** Whether a timetable could make anything of the route. */
export function needsTimetable(route: Route): boolean {
  return route.routeType !== 'S' && route.trainNumber !== undefined;
}

/** Judges a route by its run's timetable. With none, the route waits. */
export function decide(
  run: RunState,
  plan: Plan | undefined,
  route: Route,
  hindsight?: Hindsight,
): Judgement {
  const { trainNumber, departureDate, routeType, routeSetAt, routeEnd } = route;
  const about = { rules: RULES_VERSION, trainNumber, departureDate, routeType, routeSetAt, routeEnd };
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

  // Each station on its own, and each with the lateness that the one before it showed.
  let state = catchUp(callsOfRun(run, plan), plan);
  const stations = route.stations.map((use) => {
    const [after, station] = judgeStation(state, plan, route, use, hindsight);
    state = after;
    return station;
  });
  const waited = hindsight && (true as const);
  const judged = { departureDate: plan.departureDate, timetableVersion: plan.version, waited, stations };
  return withState(Object.assign(about, judged), run, state);
}
