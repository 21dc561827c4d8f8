import type { Calls } from './call-state';
import { nearest } from './nearest';
import type { Call, Plan } from './plan';
import { furthestCall, rowsOver } from './whereabouts';
import type { TrackUse } from './route';
import { expectedTimes, SAME_RUN, type Times } from './times';

/** A route for a call that is over is rather for the train's other call, if that is this near. */
const DUE_SOON = 20 * 60_000;

/** A route start can only match a call with a departure. */
export function callsFor(plan: Plan, { stationCode, role }: TrackUse): readonly Call[] {
  const calls = plan.callsAt.get(stationCode) ?? [];
  return role === 'start' ? calls.filter((call) => call.DEPARTURE) : calls;
}

/** Zero from the call's arrival to its departure. */
export function distanceTo(call: Call, at: number, timeOf: Times): number {
  const first = timeOf(call, call.ARRIVAL ? 'ARRIVAL' : 'DEPARTURE').at;
  const last = timeOf(call, call.DEPARTURE ? 'DEPARTURE' : 'ARRIVAL').at;
  return Math.max(first - at, at - last, 0);
}

/** Of several visits to a station, the one that the route's path tells, or else that is expected nearest to its time. */
export function chooseCall(
  state: Calls,
  plan: Plan,
  use: TrackUse,
  at: number,
  path: readonly string[] = [],
): Call | undefined {
  let calls = alongPath(plan, callsFor(plan, use), path);
  const [first] = calls;
  if (!first || calls.length === 1) return first;
  const furthest = furthestCall(state, plan);
  // Until it has left, a ring train is at its origin however late it is. It cannot be at one that is cancelled.
  if (furthest === 0 && first.index === 0 && first.DEPARTURE?.cancelled === false) {
    calls = calls.filter((call) => call.DEPARTURE);
  }
  const timeOf = expectedTimes(state, plan);
  const distance = (call: Call): number => distanceTo(call, at, timeOf);
  const isOver = rowsOver(state, plan, at, at);
  const due = calls.filter(
    (one) => !isOver(one, one.DEPARTURE ? 'DEPARTURE' : 'ARRIVAL') && distance(one) <= DUE_SOON,
  );
  const call = nearest(due.length > 0 ? due : calls, distance) as Call;
  if (distance(call) <= SAME_RUN) return call;
  // The sender's clock is far out, so only the train's progress tells.
  const ahead = use.role === 'start' ? Math.floor(furthest) : furthest;
  return calls.find(({ index }) => index >= ahead) ?? calls.at(-1);
}

/** The visits that most closely follow the route's station before, and precede its station after. */
function alongPath(plan: Plan, visits: readonly Call[], path: readonly string[]): readonly Call[] {
  if (visits.length < 2) return visits;
  const known = path.filter((code) => plan.callsAt.has(code));
  const here = known.indexOf(visits[0]?.stationCode ?? '');
  const gap = ({ index }: Call, step: number): number => {
    const gaps = plan.callsAt.get(known[here + step] ?? '')?.map((other) => (other.index - index) * step);
    return Math.min(...(gaps?.filter((calls) => calls > 0) ?? []));
  };
  return [-1, 1].reduce((left, step) => {
    const least = Math.min(...left.map((call) => gap(call, step)));
    return left.filter((call) => gap(call, step) === least);
  }, visits);
}
