import { addDays } from '@kulkutie/vocabulary';
import { callsFor, distanceTo, nearest } from './choose-call';
import type { Call, Plan } from './plan';
import type { Route } from './route';

const HOUR = 3_600_000;
const WINDOW = 12 * HOUR;
// A run's calls, and the window round them, lie from the UTC day before its date to the second day after.
const DAYS_FROM_RUN_TO_ROUTE = [2, 1, 0, -1];

/** The UTC day of the TimeStamp. */
export function dayOf(route: Pick<Route, 'routeSetAt'>): string {
  return route.routeSetAt.slice(0, 10);
}

/** The dates of the runs that an undated route of this day may belong to. */
export function runDatesAround(day: string): string[] {
  return DAYS_FROM_RUN_TO_ROUTE.map((days) => addDays(day, -days));
}

/** The days whose undated routes may belong to a run. */
export function routeDaysAround(departureDate: string): string[] {
  return DAYS_FROM_RUN_TO_ROUTE.map((days) => addDays(departureDate, days));
}

/** Case 12: the run whose call is nearest in time, within 12 hours. */
export function chooseRun(route: Route, plans: readonly Plan[]): Plan | undefined {
  const setAt = Date.parse(route.routeSetAt);
  const callsOf = (plan: Plan): Call[] => route.stations.flatMap((use) => callsFor(plan, use));
  const byCall = nearest(plans, (plan) => {
    const distance = callsOf(plan).reduce(
      (least, call) => Math.min(least, distanceTo(call, setAt)),
      Infinity,
    );
    return distance <= WINDOW ? distance : Infinity;
  });
  // A run that is on its way, and has no such call at all, owns the route: it is off the timetable, not early.
  const isOnItsWay = ({ startsAt, endsAt }: Plan): boolean =>
    setAt >= startsAt - HOUR && setAt <= endsAt + HOUR;
  return byCall ?? plans.find((plan) => isOnItsWay(plan) && callsOf(plan).length === 0);
}
