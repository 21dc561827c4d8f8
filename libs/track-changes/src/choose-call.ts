import type { TrackUse } from './judgement';
import type { Call, Plan } from './plan';
import type { RunState } from './run-state';

/** A route start can only match a call with a departure. */
export function callsFor(plan: Plan, { stationCode, role }: TrackUse): readonly Call[] {
  const calls = plan.callsAt.get(stationCode) ?? [];
  return role === 'start' ? calls.filter((call) => call.DEPARTURE) : calls;
}

/** Zero from the call's arrival to its departure. */
export function distanceTo(call: Call, at: number): number {
  return Math.max(call.at - at, at - (call.DEPARTURE?.at ?? call.at), 0);
}

/** The first wins a tie. */
export function nearest<T>(items: readonly T[], distance: (item: T) => number): T | undefined {
  let [best, least]: [T | undefined, number] = [undefined, Infinity];
  for (const item of items) {
    const candidate = distance(item);
    if (candidate < least) [best, least] = [item, candidate];
  }
  return best;
}

/** Case 11: the call nearest to the TimeStamp less the train's lateness. */
export function chooseCall(run: RunState, plan: Plan, use: TrackUse, setAt: number): Call | undefined {
  let calls = callsFor(plan, use);
  const [first] = calls;
  // A train cannot be waiting at an origin that is cancelled.
  if (!run.underWay && first?.index === 0 && first.DEPARTURE?.cancelled === false) {
    calls = calls.filter((call) => call.DEPARTURE);
  }
  return nearest(calls, (call) => distanceTo(call, setAt - run.latenessSeconds * 1000));
}
