// Where the train is, and when it is expected: told by its timetable and its routes, and never by the clock.
import { callAt, type Calls } from './call-state';
import type { Call, Plan, PlannedRow, RowType } from './plan';

/** A TimeStamp further than this from a row says nothing about it. */
export const SAME_RUN = 12 * 3_600_000;
/** Routes are set ahead of the train, so one out of a later call does not at once put the earlier calls behind it. */
const LEAVING_TAKES = 10 * 60_000;

/** A row's actual time, else its estimate, else its schedule plus the lateness that routes show. */
export function expectedTimes(state: Calls): (call: Call, type: RowType) => number {
  const { lastMatch } = state;
  const from = lastMatch ? state.order.indexOf(lastMatch.call) : -1;
  const lateness = latenessOf(state);
  return (call, type) => {
    const { actual, estimate, at } = call[type] as PlannedRow;
    const own = lateBy(callAt(state, call.index)[type]?.matchedAt, at);
    return actual ?? estimate ?? at + Math.max(own, from >= 0 && call.index >= from ? lateness : 0);
  };
}

export function latenessOf({ calls, lastMatch }: Calls): number {
  return lastMatch ? lateBy(lastMatch.at, calls[lastMatch.call]?.[lastMatch.row]?.at) : 0;
}

export function lateBy(setAt = NaN, scheduled = NaN): number {
  const late = setAt - scheduled;
  return late > 0 && late <= SAME_RUN ? late : 0;
}

/**
 * A row is over when it or a later row has an actual time, or a route has started from a later call well before `at`.
 * Only actual times before `actualBefore` count.
 */
export function rowsOver(
  state: Calls,
  plan: Plan,
  at: number,
  actualBefore: number,
): (call: Call, type: RowType) => boolean {
  const place = (call: Call, type: RowType): number => 2 * call.index + Number(type === 'DEPARTURE');
  const happened = (row?: PlannedRow): boolean => row?.actual !== undefined && row.actual < actualBefore;
  let lastOver = -1;
  for (const call of plan.calls) {
    const { left } = callAt(state, call.index);
    if (happened(call.DEPARTURE)) lastOver = place(call, 'DEPARTURE');
    else if (happened(call.ARRIVAL)) lastOver = place(call, 'ARRIVAL');
    else if (left && left.setAt < at - LEAVING_TAKES) lastOver = place(call, 'ARRIVAL') - 1;
  }
  return (call, type) => place(call, type) <= lastOver;
}

/** The index of the furthest call that the train has reached or been routed to, and a half once it has left that. */
export function furthestCall(state: Calls, plan: Plan): number {
  for (const call of plan.calls.toReversed()) {
    const { left, ARRIVAL, DEPARTURE } = callAt(state, call.index);
    if (left || call.DEPARTURE?.actual !== undefined) return call.index + 0.5;
    if (ARRIVAL?.route || DEPARTURE?.route || call.ARRIVAL?.actual !== undefined) return call.index;
  }
  return 0;
}
