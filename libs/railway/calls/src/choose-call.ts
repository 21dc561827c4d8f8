import type { Calls } from './call-state';
import { nearest } from './nearest';
import type { Call, Plan } from './plan';
import { furthestCall } from './whereabouts';
import type { TrackUse } from './route';
import { expectedTimes, SAME_RUN, type Times } from './times';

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

/** Of several visits to a station, the one that is expected nearest to the time of the route. */
export function chooseCall(state: Calls, plan: Plan, use: TrackUse, at: number): Call | undefined {
  let calls = callsFor(plan, use);
  const [first] = calls;
  if (!first || calls.length === 1) return first;
  const furthest = furthestCall(state, plan);
  // Until it has left, a ring train is at its origin however late it is. It cannot be at one that is cancelled.
  if (furthest === 0 && first.index === 0 && first.DEPARTURE?.cancelled === false) {
    calls = calls.filter((call) => call.DEPARTURE);
  }
  const timeOf = expectedTimes(state, plan);
  const distance = (call: Call): number => distanceTo(call, at, timeOf);
  const call = nearest(calls, distance) as Call;
  if (distance(call) <= SAME_RUN) return call;
  // The sender's clock is far out, so only the train's progress tells.
  const ahead = use.role === 'start' ? Math.floor(furthest) : furthest;
  return calls.find(({ index }) => index >= ahead) ?? calls.at(-1);
}
