import { callsOfRun } from './align-calls';
import { type Hindsight, judgeStation, nothing } from './judge-station';
import { catchUp } from './judge-version';
import { type Judgement, RULES_VERSION } from './judgement';
import { needsTimetable, type Route } from './route';
import type { Run } from './run';
import { withState } from './run-state';

/** Judges a route by its run's timetable. With none it waits, and notes the `candidates` that did not fit. */
export function judgeRoute(
  run: Run,
  route: Route,
  candidates: readonly Run[] = [],
  hindsight?: Hindsight,
): Judgement {
  const { trainNumber, departureDate, routeType, routeSetAt, routeEnd } = route;
  const about = { rules: RULES_VERSION, trainNumber, departureDate, routeType, routeSetAt, routeEnd };
  if (!needsTimetable(route)) {
    const reason = routeType === 'S' ? 'shunting' : 'no-train-number';
    return { ...about, stations: route.stations.map((use) => nothing(use, reason)) };
  }
  const plan = run.inForce?.plan();
  if (!plan) {
    const stations = route.stations.map((use) => ({
      ...nothing(use, 'no-timetable'),
      outcome: 'WAITING' as const,
    }));
    const passedOver = candidates.flatMap(({ inForce }) => inForce?.plan().departureDate ?? []);
    return {
      ...about,
      waiting: true,
      path: route.path,
      stations,
      passedOver: passedOver.length > 0 ? passedOver : undefined,
    };
  }

  // Each station on its own, and each with the lateness that the one before it showed.
  let state = catchUp(callsOfRun(run.state, plan), plan);
  const stations = route.stations.map((use) => {
    const [after, station] = judgeStation(state, plan, route, use, hindsight);
    state = after;
    return station;
  });
  const waited = hindsight && (true as const);
  const judged = { departureDate: plan.departureDate, timetableVersion: plan.version, waited, stations };
  return withState(Object.assign(about, judged), run.state, state);
}
