import { nearest } from './choose-call';
import type { CallRef } from './judgement';
import type { Call } from './plan';
import type { CallState, RunState } from './run-state';

const iso = (at: number): string => new Date(at).toISOString();

/** Case 15: what the run knows of a call, though it may have learnt it under another timetable version. */
export function recall(
  run: RunState,
  stationCode: string,
  visits: readonly Call[],
  call: Call,
): CallState | undefined {
  const known = run.calls.filter(
    (state) => state.stationCode === stationCode && locate(state.ref, visits) === call,
  );
  return nearest(known, ({ ref }) => Math.abs(Date.parse(ref.scheduledTime) - call.at));
}

/** While the train visits the station as often as before, times may move freely. Otherwise they tell which visit is which. */
function locate({ scheduledTime, visit }: CallRef, visits: readonly Call[]): Call | undefined {
  if (visits.length === (visit?.of ?? 1)) return visits[(visit?.number ?? 1) - 1];
  const call = nearest(visits, ({ at }) => Math.abs(at - Date.parse(scheduledTime)));
  if (!call) return undefined;
  const movedFrom = (time: string | undefined): number =>
    time ? Math.abs(call.at - Date.parse(time)) : Infinity;
  const isNeighbour = Math.min(movedFrom(visit?.previous), movedFrom(visit?.next)) < movedFrom(scheduledTime);
  return isNeighbour ? undefined : call;
}

export function refOf(id: number, visits: readonly Call[], call: Call): CallRef {
  const ref = { id, scheduledTime: iso(call.at) };
  if (visits.length === 1) return ref;
  const index = visits.indexOf(call);
  const [previous, next] = [visits[index - 1], visits[index + 1]].map((other) => other && iso(other.at));
  return { ...ref, visit: { number: index + 1, of: visits.length, previous, next } };
}
