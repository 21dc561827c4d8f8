// How one row's shown track moves. Whenever it goes from one track to another while the row is ahead, a step says so.
import type { TrackChange, TrackSource } from '@kulkutie/kinds';
import type { RowState, StandingRoute } from './call-state';
import type { Reason } from './judgement';
import type { RowShape } from './plan';

/** A version that comes earlier than this before a row is a new plan. A later one may only echo a route. */
const PLANNING_HORIZON = 3 * 3_600_000;

export interface Step {
  readonly row: RowState;
  readonly reason: Reason;
  readonly change?: TrackChange['change'];
  readonly source?: TrackSource;
}

export function newRow({ at, track, stop }: RowShape): RowState {
  return { at, track, stop, planned: track, shown: track };
}

function show(row: RowState, track: string, source: TrackSource, reason: Reason): Step {
  const change = track === row.planned && row.shown !== undefined ? 'RESTORED' : 'CHANGED';
  const withdrawable = (source === 'ROUTE' && change === 'CHANGED') || undefined;
  const moved = source === 'ROUTE' ? row.moved : undefined;
  return {
    row: { ...row, shown: track, told: true, withdrawable, withdrawn: undefined, moved },
    reason: change === 'RESTORED' && source === 'ROUTE' ? 'planned-track-again' : reason,
    change,
    source,
  };
}

export function followRoute(row: RowState, { track }: StandingRoute): Step {
  if (track !== row.shown) {
    return show(row, track, 'ROUTE', row.shown === undefined ? 'no-planned-track' : 'other-track');
  }
  if (!row.withdrawn) return { row, reason: 'already-shown' };
  const confirmed: RowState = { ...row, withdrawable: true, withdrawn: undefined };
  return { row: confirmed, reason: 'route-set-again', change: 'CONFIRMED', source: 'ROUTE' };
}

/** The last route that backed the shown track has been cancelled. The track stays, as most routes are set again. */
export function loseRoute(row: RowState): Step {
  if (row.moved && row.track !== undefined && row.track !== row.shown) {
    return show(row, row.track, 'TIMETABLE', 'back-to-timetable');
  }
  if (!row.withdrawable) return { row, reason: 'nothing-to-withdraw' };
  const withdrawn: RowState = { ...row, withdrawable: undefined, withdrawn: true };
  return { row: withdrawn, reason: 'route-cancelled', change: 'WITHDRAWN', source: 'ROUTE' };
}

/** A new version of the timetable has come. */
export function followVersion(
  before: RowState,
  { at, track, stop }: RowShape,
  receivedAt: number,
  isOver: boolean,
): Step {
  const isEarly = receivedAt < at - PLANNING_HORIZON;
  const moves = track !== before.track;
  const planned = isEarly ? track : (before.planned ?? track);
  const row: RowState = { ...before, at, track, stop, planned, moved: moves || before.moved };
  const isAhead = stop && !isOver;
  if (row.route && isAhead) {
    const step = followRoute(row, row.route);
    return step.change ? { ...step, reason: 'stop-added' } : { row, reason: 'route-stands' };
  }
  // A move that came while the stop was cancelled counts once it is back.
  if (!(moves || (row.moved && !before.stop)) || track === row.shown) return { row, reason: 'already-shown' };
  if (isAhead && track !== undefined && (row.told || (!isEarly && row.shown !== undefined))) {
    return show(row, track, 'TIMETABLE', 'timetable-moved');
  }
  const stays = row.told || (row.route !== undefined && row.route.track === row.shown);
  return {
    row: stays ? row : { ...row, shown: track, moved: undefined },
    reason: isOver ? 'row-over' : stop ? 'new-plan' : 'not-a-commercial-stop',
  };
}

export function sourceOf({ route, shown, track, withdrawn, withdrawable, moved }: RowState): TrackSource {
  const isRouted = route !== undefined && route.track === shown;
  return isRouted || withdrawn || withdrawable || (shown !== track && !moved) ? 'ROUTE' : 'TIMETABLE';
}

export function certaintyOf({ route, shown, withdrawn }: RowState): 'PLANNED' | 'CONFIRMED' | 'WITHDRAWN' {
  if (withdrawn) return 'WITHDRAWN';
  return route !== undefined && route.track === shown ? 'CONFIRMED' : 'PLANNED';
}
