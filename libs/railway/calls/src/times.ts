// When a train is expected: the one answer for miku, boards and feeds. It goes by timetables and routes, never the clock.
import { callAt, type Calls, type RowState } from './call-state';
import { type Call, placeOf, type Plan, type PlannedRow, ROW_TYPES, type RowType } from './plan';

/** A TimeStamp further than this from a row says nothing about it. */
export const SAME_RUN = 12 * 3_600_000;
/** How long past its time a train may still come, when nobody knows how late it is. */
export const LONGEST_WAIT = 6 * 3_600_000;

export type TimeSource = 'ACTUAL' | 'ESTIMATE' | 'CARRIED' | 'SCHEDULE';

export interface ExpectedTime {
  readonly at: number;
  readonly source: TimeSource;
  /** `at` is then only the earliest that it may be. */
  readonly delayUnknown?: true;
}

export type Times = (call: Call, type: RowType) => Pick<ExpectedTime, 'at'>;

/** What a row says by itself, for a search that cannot afford the whole rule. */
export function timetabled(call: Call, type: RowType): Pick<ExpectedTime, 'at'> {
  const { actual, estimate, at } = call[type] as PlannedRow;
  return { at: actual ?? estimate ?? at };
}

/** Each row's actual time, else an estimate that can still be true, else its schedule plus the lateness carried to it. */
export function expectedTimes(state: Calls, plan: Plan): (call: Call, type: RowType) => ExpectedTime {
  const latest = nextActualTimes(plan);
  const times: ExpectedTime[] = [];
  let [timetableLate, routesLate, earliest, isUnknown] = [0, 0, -Infinity, false];
  for (const call of plan.calls) {
    const known = callAt(state, call.index);
    for (const type of ROW_TYPES) {
      const [row, place] = [call[type], placeOf(call, type)];
      if (!row) continue;
      const stop = type === 'DEPARTURE' && call.ARRIVAL ? Math.max(0, row.at - call.ARRIVAL.at) : 0;
      const isNewest = state.lastMatch?.call === known.id && state.lastMatch.row === type;
      timetableLate -= stop;
      routesLate = Math.max(isNewest ? 0 : routesLate - stop, lateBy(known[type]?.matchedAt, row.at));
      const atMost = latest[place] ?? Infinity;
      const atLeast = Math.max(earliest, routedAt(known[type], row));
      const isAwaited = atMost === Infinity && !row.cancelled;
      isUnknown ||= isAwaited && row.unknownDelay === true;
      const estimate = isUnknown || row.cancelled ? NaN : (row.estimate ?? NaN);

      let time: ExpectedTime;
      if (row.actual !== undefined) time = { at: row.actual, source: 'ACTUAL' };
      else if (estimate >= atLeast && estimate <= atMost) time = { at: estimate, source: 'ESTIMATE' };
      else {
        const at = Math.min(Math.max(row.at + Math.max(timetableLate, routesLate), atLeast), atMost);
        const delayUnknown = (isUnknown && isAwaited) || undefined;
        time = { at, source: at === row.at ? 'SCHEDULE' : 'CARRIED', delayUnknown };
      }
      times[place] = time;
      if (time.source === 'ACTUAL') routesLate = 0;
      if (time.source === 'ACTUAL' || time.source === 'ESTIMATE') timetableLate = time.at - row.at;
      earliest = Math.max(earliest, time.at);
    }
  }
  return (call, type) => times[placeOf(call, type)] as ExpectedTime;
}

/** By place, the earliest actual time there or further on. */
function nextActualTimes(plan: Plan): number[] {
  const times = new Array<number>(2 * plan.calls.length);
  for (let place = times.length - 1, next = Infinity; place >= 0; place--) {
    const row = plan.calls[place >> 1]?.[place % 2 ? 'DEPARTURE' : 'ARRIVAL'];
    times[place] = next = Math.min(next, row?.actual ?? Infinity);
  }
  return times;
}

/** No train comes before its route is set. A TimeStamp that was ahead of its receipt never became `matchedAt`. */
function routedAt({ route, matchedAt = NaN }: Partial<RowState> = {}, row: PlannedRow): number {
  return route && route.setAt <= matchedAt && route.setAt - row.at <= SAME_RUN ? route.setAt : -Infinity;
}

export function latenessOf({ calls, lastMatch }: Calls): number {
  return lastMatch ? lateBy(lastMatch.at, calls[lastMatch.call]?.[lastMatch.row]?.at) : 0;
}

export function lateBy(setAt = NaN, scheduled = NaN): number {
  const late = setAt - scheduled;
  return late > 0 && late <= SAME_RUN ? late : 0;
}
