import type { CallState } from './call-state';
import { byStation, type Call, type Plan, scheduledAt } from './plan';

/**
 * Finds the known calls again in a new version, and gives each by the index of its new call.
 * While the train visits a station as often as before, times may move freely. Otherwise they tell which visit is which.
 */
export function matchCalls(
  known: readonly CallState[],
  plan: Plan,
): { matched: Map<number, CallState>; shift: number } {
  const matched = new Map<number, CallState>();
  const unsure: [readonly CallState[], readonly Call[]][] = [];
  const shifts: number[] = [];
  for (const [stationCode, visits] of byStation(known.toSorted((a, b) => scheduledAt(a) - scheduledAt(b)))) {
    const calls = plan.callsAt.get(stationCode) ?? [];
    if (calls.length !== visits.length) unsure.push([visits, calls]);
    else {
      calls.forEach((call, index) => {
        const visit = visits[index] as CallState;
        matched.set(call.index, visit);
        shifts.push(scheduledAt(call) - scheduledAt(visit));
      });
    }
  }
  // The other calls tell how far the whole train has moved.
  const shift = shifts.sort((a, b) => a - b)[shifts.length >> 1] ?? shiftOfOrigin(known, plan);
  const apart = (visit: CallState, call: Call): number =>
    Math.abs(scheduledAt(visit) + shift - scheduledAt(call));
  for (const [visits, calls] of unsure) {
    if (visits.length < calls.length)
      pair(visits, calls, apart, (visit, call) => matched.set(call.index, visit));
    else
      pair(
        calls,
        visits,
        (call, visit) => apart(visit, call),
        (call, visit) => matched.set(call.index, visit),
      );
  }
  return { matched, shift };
}

function shiftOfOrigin(known: readonly CallState[], { calls: [origin] }: Plan): number {
  const before = known.find(({ stationCode, ARRIVAL }) => stationCode === origin?.stationCode && !ARRIVAL);
  return origin && before ? scheduledAt(origin) - scheduledAt(before) : 0;
}

/** Gives each of the few the nearest of the many, keeping both in order. */
function pair<Few, Many>(
  few: readonly Few[],
  many: readonly Many[],
  apart: (one: Few, other: Many) => number,
  found: (one: Few, other: Many) => void,
): void {
  let next = 0;
  few.forEach((one, index) => {
    const last = many.length - (few.length - index);
    while (next < last && apart(one, many[next + 1] as Many) < apart(one, many[next] as Many)) next++;
    found(one, many[next++] as Many);
  });
}
