// How one row's shown track moves. Whenever it goes from one track to another while the row is ahead, a step says so.
import type { TrackChange, TrackSource } from '@kulkutie/kinds';
import type { RowState, StandingRoute } from './call-state';
import type { Reason } from './judgement';
import type { RowShape } from './plan';

/** A version that comes earlier than this before a row is a new plan. A later one may only echo a route. */
export const PLANNING_HORIZON = 3 * 3_600_000;

export interface Step {
  readonly row: RowState;
  readonly reason: Reason;
  readonly change?: TrackChange['change'];
  readonly source?: TrackSource;
  readonly hidden?: true;
}

export function newRow({ at, track, stop }: RowShape): RowState {
  return { at, track, stop, planned: track, shown: track };
}

function show(row: RowState, track: string, source: TrackSource, reason: Reason): Step {
  if (track === row.unknown && source !== 'OPERATOR') return withdrawFromUnknown(row);
  const change = track === row.planned && row.shown !== undefined ? 'RESTORED' : 'CHANGED';
  const withdrawable = (source === 'ROUTE' && change === 'CHANGED') || undefined;
  const moved = source === 'TIMETABLE' ? undefined : row.moved;
  return {
    row: { ...row, shown: track, told: true, withdrawable, withdrawn: undefined, moved },
    reason: change === 'RESTORED' && source === 'ROUTE' ? 'planned-track-again' : reason,
    change,
    source,
  };
}

/** The train will not come to the track that is shown, and nobody can be sent to the one that its route names. */
function withdrawFromUnknown(row: RowState): Step {
  const reason = 'unknown-platform';
  if (row.withdrawn || row.shown === undefined) return { row, reason };
  const withdrawn: RowState = { ...row, told: true, withdrawable: undefined, withdrawn: true };
  return { row: withdrawn, reason, change: 'WITHDRAWN', source: 'ROUTE' };
}

export function followRoute(row: RowState, { track }: StandingRoute): Step {
  if (row.override) {
    const withdrawnTrack = row.override.withdrawnTrack === track ? track : undefined;
    return { row: { ...row, override: { ...row.override, withdrawnTrack } }, reason: 'overridden' };
  }
  if (track !== row.shown) {
    return show(row, track, 'ROUTE', row.shown === undefined ? 'no-planned-track' : 'other-track');
  }
  if (!row.withdrawn) return { row, reason: 'already-shown' };
  const confirmed: RowState = {
    ...row,
    withdrawable: !row.unknown || track !== row.planned || undefined,
    withdrawn: undefined,
  };
  return { row: confirmed, reason: 'route-set-again', change: 'CONFIRMED', source: 'ROUTE' };
}

/** The last route that backed the shown track has been cancelled. The track stays, as most routes are set again. */
export function loseRoute(row: RowState): Step {
  if (row.override) return { row, reason: 'overridden' };
  if (row.moved && row.track !== undefined && row.track !== row.shown) {
    return show(row, row.track, 'TIMETABLE', 'back-to-timetable');
  }
  if (!row.withdrawable) return { row, reason: 'nothing-to-withdraw' };
  const withdrawn: RowState = { ...row, withdrawable: undefined, withdrawn: true };
  return { row: withdrawn, reason: 'route-cancelled', change: 'WITHDRAWN', source: 'ROUTE' };
}

/** A new version of the timetable has come. `isBacked`: a route of the call has the shown track. */
export function followVersion(
  before: RowState,
  { at, track, stop }: RowShape,
  receivedAt: number,
  isOver: boolean,
  isBacked: boolean,
): Step {
  const isEarly = receivedAt < at - PLANNING_HORIZON;
  const moves = track !== before.track;
  const planned = isEarly ? track : (before.planned ?? track);
  const row: RowState = { ...before, at, track, stop, planned, moved: moves || before.moved };
  const isAhead = stop && !isOver;
  const opens = isAhead && !before.stop;
  if (row.override) return opens && !row.told ? applyOverride(row) : { row, reason: 'overridden' };
  if (row.route && isAhead) {
    // A new stop that gets its first track, and is routed to that, has not changed.
    const isFirst =
      opens && track !== row.unknown && !row.told && row.shown === undefined && track === row.route.track;
    const step = followRoute(isFirst ? { ...row, shown: track } : row, row.route);
    if (step.reason === 'unknown-platform') return step;
    return { ...step, reason: step.change ? 'stop-added' : 'route-stands' };
  }
  // Its route was cancelled while the stop was.
  if (opens && row.withdrawable && !isBacked) return loseRoute(row);
  // A move that came while the stop was cancelled counts once it is back.
  if (!(moves || (row.moved && !before.stop)) || track === row.shown) return { row, reason: 'already-shown' };
  if (isAhead && track !== undefined && (row.told || (!isEarly && row.shown !== undefined))) {
    return show(row, track, 'TIMETABLE', 'timetable-moved');
  }
  const stays =
    row.told ||
    (track !== undefined && track === row.unknown) ||
    (row.route !== undefined && row.route.track === row.shown);
  return {
    row: stays ? row : { ...row, shown: track, moved: row.route && row.moved },
    reason: isOver ? 'row-over' : stop ? 'new-plan' : 'not-a-commercial-stop',
  };
}

/** With no track, the override hides the row's. */
export function overrideRow(row: RowState, track: string | undefined): Step {
  const { override, withdrawn, shown } = row;
  const withdrawnTrack = override ? override.withdrawnTrack : withdrawn && shown;
  const moved = (override ?? row.route) ? row.moved : undefined;
  const after = { ...row, moved, withdrawable: undefined, override: { track, withdrawnTrack } };
  if (isHidden(row) && track === undefined) return { row: after, reason: 'operator-hid' };
  return (row.stop ?? row.told) ? applyOverride(after) : { row: after, reason: 'stop-cancelled' };
}

function applyOverride(row: RowState): Step {
  const track = row.override?.track;
  return track === undefined ? hide(row, 'operator-hid') : settleOn(row, track, 'OPERATOR', 'operator-set');
}

/** The row goes back to the route that stands, else to a track that was withdrawn, else to the timetable's. */
export function releaseRow({ override, ...row }: RowState): Step {
  if (!override) return { row, reason: 'nothing-to-release' };
  const reason = 'operator-released';
  const withdrawnTrack = row.route || row.moved ? undefined : override.withdrawnTrack;
  const track = row.route?.track ?? withdrawnTrack ?? row.track;
  // A stop that is cancelled follows its route or its timetable when it is back.
  if (!row.stop && !row.told) return { row: { ...row, moved: true }, reason };
  if (track === undefined) {
    const step = override.track === undefined ? ({ row, reason } as const) : hide(row, reason);
    return { ...step, row: { ...step.row, shown: undefined, withdrawn: undefined } };
  }
  if (withdrawnTrack !== undefined && withdrawnTrack === row.shown)
    return { row: { ...row, withdrawn: true }, reason, change: 'WITHDRAWN', source: 'ROUTE' };
  const step = settleOn(row, track, (row.route ?? withdrawnTrack) ? 'ROUTE' : 'TIMETABLE', reason);
  if (step.reason === 'unknown-platform') return step;
  const withdrawable = (row.route && track !== row.planned) || undefined;
  return {
    ...step,
    reason,
    row: { ...step.row, withdrawable, withdrawn: withdrawnTrack ? true : undefined },
  };
}

function settleOn(row: RowState, track: string, source: TrackSource, reason: Reason): Step {
  if (track !== row.shown) return show(row, track, source, reason);
  if (!row.withdrawn) return { row, reason };
  return { row: { ...row, withdrawn: undefined }, reason, change: 'CONFIRMED', source };
}

function hide(row: RowState, reason: Reason): Step {
  if (row.shown === undefined) return { row, reason };
  return {
    row: { ...row, told: true, withdrawn: true },
    reason,
    change: 'WITHDRAWN',
    source: 'OPERATOR',
    hidden: true,
  };
}

export function isHidden({ override }: RowState): boolean {
  return override !== undefined && override.track === undefined;
}

export function sourceOf({
  override,
  route,
  shown,
  track,
  withdrawn,
  withdrawable,
  moved,
}: RowState): TrackSource {
  if (override) return 'OPERATOR';
  const isRouted = route !== undefined && route.track === shown;
  return isRouted || withdrawn || withdrawable || (shown !== track && !moved) ? 'ROUTE' : 'TIMETABLE';
}

export function certaintyOf({
  override,
  route,
  shown,
  withdrawn,
}: RowState): 'PLANNED' | 'CONFIRMED' | 'WITHDRAWN' {
  if (override) return override.track === undefined ? 'WITHDRAWN' : 'CONFIRMED';
  if (withdrawn) return 'WITHDRAWN';
  return route !== undefined && route.track === shown ? 'CONFIRMED' : 'PLANNED';
}
