// When a train is expected: the one answer for miku, boards and feeds. It goes by timetables and routes, never the clock.
import { callAt, type Calls } from './call-state';
import { type Call, placeOf, type Plan, type PlannedRow, ROW_TYPES, type RowType } from './plan';

/** A TimeStamp further than this from a row says nothing about it. */
export const SAME_RUN = 12 * 3_600_000;

export type TimeSource = 'ACTUAL' | 'ESTIMATE' | 'CARRIED' | 'SCHEDULE';

export interface ExpectedTime {
  readonly at: number;
  readonly source: TimeSource;
}

export type Times = (call: Call, type: RowType) => ExpectedTime;

/** A row's actual time, else its estimate, else its schedule plus some lateness. */
export function timetabled(call: Call, type: RowType, lateness = 0): ExpectedTime {
  const { actual, estimate, at } = call[type] as PlannedRow;
  if (actual !== undefined) return { at: actual, source: 'ACTUAL' };
  if (estimate !== undefined) return { at: estimate, source: 'ESTIMATE' };
  return { at: at + lateness, source: lateness > 0 ? 'CARRIED' : 'SCHEDULE' };
}

/** With the lateness that routes show. Real estimates sometimes run backwards, and those of stops are put right. */
export function expectedTimes(state: Calls, plan: Plan): Times {
  const from = state.lastMatch ? state.order.indexOf(state.lastMatch.call) : -1;
  const lateness = latenessOf(state);
  const times: ExpectedTime[] = [];
  const known: [place: number, row: PlannedRow][] = [];
  for (const call of plan.calls) {
    for (const type of ROW_TYPES) {
      const [row, place] = [call[type], placeOf(call, type)];
      if (!row) continue;
      const own = lateBy(callAt(state, call.index)[type]?.matchedAt, row.at);
      const time = timetabled(call, type, Math.max(own, from >= 0 && call.index >= from ? lateness : 0));
      times[place] = time;
      if (row.commercialStop && !row.cancelled && time.source !== 'SCHEDULE') known.push([place, row]);
    }
  }
  let [nextActual, last] = [Infinity, -Infinity];
  for (const [place, row] of known.toReversed()) {
    const { at, source } = times[place] as ExpectedTime;
    if (source === 'ACTUAL') nextActual = at;
    else if (at >= nextActual) times[place] = { at: row.at, source: 'SCHEDULE' };
  }
  for (const [place] of known) {
    const { at, source } = times[place] as ExpectedTime;
    if (source === 'SCHEDULE') continue;
    if (source !== 'ACTUAL' && at < last) times[place] = { at: last, source: 'CARRIED' };
    last = Math.max(last, at);
  }
  return (call, type) => times[placeOf(call, type)] as ExpectedTime;
}

export function latenessOf({ calls, lastMatch }: Calls): number {
  return lastMatch ? lateBy(lastMatch.at, calls[lastMatch.call]?.[lastMatch.row]?.at) : 0;
}

export function lateBy(setAt = NaN, scheduled = NaN): number {
  const late = setAt - scheduled;
  return late > 0 && late <= SAME_RUN ? late : 0;
}
