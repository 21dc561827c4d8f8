import { addDays, HOUR_MS } from '@kulkutie/basics';
import { alignCalls } from './align-calls';
import { callsFor, distanceTo } from './choose-call';
import { nearest } from './nearest';
import type { Call, Plan } from './plan';
import { needsTimetable, possibleTimes, type Route } from './route';
import type { Run } from './run';
import { hasCalls } from './run-state';
import { expectedTimes, SAME_RUN, timetabled } from './times';

type Runs = ReadonlyMap<Plan, Run>;

/** A run this near to a route takes it from the run that it is dated for. */
const SURELY_THIS_RUN = 2 * HOUR_MS;
// A run's calls, and the window round them, lie from the UTC day before its date to the second day after.
const DAYS_FROM_RUN_TO_ROUTE = [2, 1, 0, -1];

/** The UTC day of the TimeStamp. */
export function dayOf(route: Pick<Route, 'routeSetAt'>): string {
  return route.routeSetAt.slice(0, 10);
}

/** The dates of the runs that a route of this day may belong to. */
export function runDatesAround(day: string): string[] {
  return DAYS_FROM_RUN_TO_ROUTE.map((days) => addDays(day, -days));
}

/** The days whose routes may belong to a run. */
export function routeDaysAround(departureDate: string): string[] {
  return DAYS_FROM_RUN_TO_ROUTE.map((days) => addDays(departureDate, days));
}

/** The dates of the runs to choose from. `dated` is the run that the route names. */
export function candidateDates(route: Route, dated: Run): string[] {
  if (!needsTimetable(route)) return [];
  const plan = dated.inForce?.plan();
  if (plan && isSurelyOf(route, plan)) return [plan.departureDate];
  const around = possibleTimes(route).flatMap((at) =>
    runDatesAround(new Date(at).toISOString().slice(0, 10)),
  );
  return [...new Set(route.departureDate === undefined ? around : [route.departureDate, ...around])];
}

/** Whether the timetable alone tells that the route is this run's. */
function isSurelyOf(route: Route, plan: Plan): boolean {
  return (
    runWithin(plan.departureDate === route.departureDate ? SAME_RUN : SURELY_THIS_RUN, route, [plan]) !==
    undefined
  );
}

/** Senders leave the date out, or give the calendar day for the operating day. The time then tells the run. */
export function chooseRun(route: Route, candidates: readonly Run[]): Run | undefined {
  const runs: Runs = new Map(candidates.flatMap((run) => (run.inForce ? [[run.inForce.plan(), run]] : [])));
  const plans = [...runs.keys()];
  const plan = choosePlan(route, plans, plans.some((one) => isSurelyOf(route, one)) ? undefined : runs);
  return plan && runs.get(plan);
}

/** `runs` gives the lateness that routes have shown. */
export function choosePlan(route: Route, plans: readonly Plan[], runs?: Runs): Plan | undefined {
  const dated = plans.find((plan) => plan.departureDate === route.departureDate);
  if (dated && runWithin(SAME_RUN, route, [dated], runs)) return dated;
  const sure = runWithin(SURELY_THIS_RUN, route, plans, runs);
  if (sure) return sure;
  const isUnderWay = (plan: Plan, margin: number): boolean =>
    possibleTimes(route).some((at) => at >= plan.startsAt - margin && at <= plan.endsAt + margin);
  // A run that is on its way, and has no such call at all, owns the route: it is off the timetable, not early.
  const owner = plans.find((plan) => callsOf(route, plan).length === 0 && isUnderWay(plan, HOUR_MS));
  if (route.departureDate === undefined) return runWithin(SAME_RUN, route, plans, runs) ?? owner;
  return dated && isUnderWay(dated, SAME_RUN) ? dated : (owner ?? dated);
}

function runWithin(window: number, route: Route, plans: readonly Plan[], runs?: Runs): Plan | undefined {
  for (const at of possibleTimes(route)) {
    const found = nearest(plans, (plan) => {
      const run = runs?.get(plan)?.state;
      const timeOf = run && hasCalls(run) ? expectedTimes(alignCalls(run, plan), plan) : timetabled;
      const distance = callsOf(route, plan).reduce(
        (least, call) => Math.min(least, distanceTo(call, at, timeOf)),
        Infinity,
      );
      return distance <= window ? distance : Infinity;
    });
    if (found) return found;
  }
  return undefined;
}

function callsOf(route: Route, plan: Plan): Call[] {
  return route.stations.flatMap((use) => callsFor(plan, use));
}
