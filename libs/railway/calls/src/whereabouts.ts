// Where the train is: told by its timetable and its routes, and never by the clock.
import { callAt, type Calls } from './call-state';
import { type Call, placeOf, type Plan, type PlannedRow, type RowType } from './plan';

/** Routes are set ahead of the train, so one out of a later call does not at once put the earlier calls behind it. */
const LEAVING_TAKES = 10 * 60_000;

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
  const happened = (row?: PlannedRow): boolean => row?.actual !== undefined && row.actual < actualBefore;
  let lastOver = -1;
  for (const call of plan.calls) {
    const { left } = callAt(state, call.index);
    if (happened(call.DEPARTURE)) lastOver = placeOf(call, 'DEPARTURE');
    else if (happened(call.ARRIVAL)) lastOver = placeOf(call, 'ARRIVAL');
    else if (left && left.setAt < at - LEAVING_TAKES) lastOver = placeOf(call, 'ARRIVAL') - 1;
  }
  return (call, type) => placeOf(call, type) <= lastOver;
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
