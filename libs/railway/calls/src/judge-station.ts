import { isClockAhead, isEarlier, MINUTE_MS, passengerTrack } from '@kulkutie/basics';
import {
  callAt,
  type Calls,
  type CallState,
  isBacked,
  type RowState,
  type StandingRoute,
  type Stray,
} from './call-state';
import { chooseCall } from './choose-call';
import type { Reason, StationJudgement } from './judgement';
import { type Call, type Plan, ROW_TYPES, type RowType } from './plan';
import { rowsOver } from './whereabouts';
import { possibleTimes, type Route, type TrackUse } from './route';
import { followRoute, loseRoute, type Step } from './shown-track';
import { applySteps, outcomeOf, refOf, type RowStep } from './station-judgement';
import { lateBy, latenessOf } from './times';

/** More than any diversion has. The oldest are forgotten. */
const MAX_STRAYS = 40;

/** For a route that is judged late, when a timetable comes. */
export interface Hindsight {
  /** Whether a later route, already at hand, replaces what this one does to a row. */
  readonly isSuperseded?: (callId: number, row: RowType) => boolean;
}

type Heading = Pick<Route, 'routeType' | 'routeSetAt' | 'routeEnd' | 'receivedAt' | 'path'>;

export function nothing({ stationCode, track, role }: TrackUse, reason: Reason): StationJudgement {
  return { stationCode, track, role, outcome: 'NOTHING', reason };
}

/** What a T or C route does at one station. */
export function judgeStation(
  state: Calls,
  plan: Plan,
  route: Heading,
  use: TrackUse,
  hindsight?: Hindsight,
): [Calls, StationJudgement] {
  if (!passengerTrack(use.track)) return [state, nothing(use, 'no-passenger-track')];
  const { at, stamp } = timeOf(route, plan);
  const call = chooseCall(state, plan, use, at, route.path);
  if (!call) {
    const reason = plan.callsAt.has(use.stationCode) ? 'no-departure' : 'not-on-timetable';
    return [withStray(state, route, use), nothing(use, reason)];
  }

  const before = callAt(state, call.index);
  const standing: StandingRoute = {
    track: use.track,
    end: route.routeEnd,
    setAt: Date.parse(route.routeSetAt),
  };
  const isThis = (other?: StandingRoute): boolean => other?.end === standing.end && other.track === use.track;
  const cancels = route.routeType === 'C';
  const isOver = rowsOver(state, plan, at, hindsight ? Infinity : at);
  const wasOvertaken = before.left?.track === use.track && at < before.left.setAt;
  const whyNot = (type: RowType): Reason | undefined => {
    const { matchedAt = -Infinity, route: stands } = before[type] as RowState;
    if (isOver(call, type)) return 'row-over';
    if (type === 'ARRIVAL' && before.left && !(cancels ? isThis(stands) : wasOvertaken))
      return 'arrival-closed';
    // Of equal times the later in the log wins. Only 0.1.0 kept a time that was ahead.
    const isOlder = isEarlier(standing.setAt, matchedAt) && !isClockAhead(matchedAt, route.receivedAt);
    return isOlder ? 'older-route' : undefined;
  };
  const wanted = rowsSetBy(use, call, before, cancels ? isThis : () => false);
  const types = wanted.filter((type) => !whyNot(type));
  const [first] = types;
  const ref = refOf(before, plan, call);
  if (!first) return [state, { ...nothing(use, whyNot(wanted.at(-1) as RowType) as Reason), call: ref }];

  const matched = applySteps(
    { ...before, left: leftAfter(before.left, use, cancels, { ...standing, setAt: at }, isThis) },
    types.map((type): RowStep => {
      const row = before[type] as RowState;
      const after = cancels
        ? { route: isThis(row.route) ? undefined : row.route }
        : { route: standing, moved: undefined, unknown: unknownAfter(row, use) };
      return [
        type,
        { row: { ...row, ...after, matchedAt: stamp ?? row.matchedAt }, reason: 'already-shown' },
      ];
    }),
  );
  const lostRoute = cancels && types.some((type) => isThis(before[type]?.route));
  // A cancel can also take away the last backing of the call's other row.
  const affected = lostRoute ? ROW_TYPES.filter((type) => before[type] && !isOver(call, type)) : types;
  const steps = affected.flatMap((type): RowStep[] => {
    const row = matched[type] as RowState;
    let step: Step = { row, reason: whyClosed(plan, call, type) };
    if (row.stop)
      step = cancels ? afterCancel(matched, type, use.track, lostRoute) : followRoute(row, standing);
    if (step.change && hindsight?.isSuperseded?.(before.id, type)) step = { row, reason: 'superseded' };
    return step.change || types.includes(type) ? [[type, step]] : [];
  });

  // A route that was long on its way must not make a late train punctual.
  const showsLateness = stamp !== undefined && !(latenessOf(state) > 0 && stamp < (state.lastMatch?.at ?? 0));
  const latenessSeconds = lateBy(stamp, call[first]?.at) / 1000;
  const { outcome, reason, rows, changes } = outcomeOf(before, steps);
  const { stationCode, track, role } = use;
  return [
    {
      calls: state.calls.with(before.id, applySteps(matched, steps)),
      order: state.order,
      lastMatch: showsLateness ? { call: before.id, row: first, at: stamp } : state.lastMatch,
      strays: state.strays,
    },
    { stationCode, track, role, outcome, reason, call: ref, rows, latenessSeconds, changes },
  ];
}

/** A TimeStamp ahead of its receipt is no `stamp` to keep. The receipt stands in for it while the train is running. */
function timeOf(route: Heading, plan: Plan): { at: number; stamp?: number } {
  const [likeliest = NaN, ahead] = possibleTimes(route);
  if (ahead === undefined) return { at: likeliest, stamp: likeliest };
  const isRunning = likeliest >= plan.startsAt - 30 * MINUTE_MS && likeliest <= plan.endsAt + 120 * MINUTE_MS;
  return { at: isRunning ? likeliest : ahead };
}

/**
 * A route in sets the departure too if both are planned on one track. A cancel also reaches where its route stands.
 * A row that a version has dropped is set too, as it may come back.
 */
function rowsSetBy(
  { role }: TrackUse,
  call: Call,
  state: CallState,
  isCancelled: (route?: StandingRoute) => boolean,
): RowType[] {
  // A train that is cancelled up to a station has its origin there.
  const isOrigin = !call.ARRIVAL || (call.ARRIVAL.cancelled && call.DEPARTURE?.cancelled === false);
  const sets = {
    ARRIVAL: role !== 'start' && !isOrigin,
    DEPARTURE: role === 'start' || isOrigin || state.ARRIVAL?.planned === state.DEPARTURE?.planned,
  };
  return ROW_TYPES.filter((type) => state[type] && (sets[type] || isCancelled(state[type]?.route)));
}

function unknownAfter(row: RowState, { track, unknown }: TrackUse): string | undefined {
  if (unknown && track !== row.planned) return track;
  return row.unknown === track ? undefined : row.unknown;
}

function leftAfter(
  left: StandingRoute | undefined,
  { role }: TrackUse,
  cancels: boolean,
  route: StandingRoute,
  isThis: (other?: StandingRoute) => boolean,
): StandingRoute | undefined {
  if (cancels) return isThis(left) ? undefined : left;
  return role === 'start' ? { ...route, setAt: Math.min(route.setAt, left?.setAt ?? Infinity) } : left;
}

function afterCancel(call: CallState, type: RowType, track: string, lostRoute: boolean): Step {
  const row = call[type] as RowState;
  if (row.shown !== track || !lostRoute) {
    return {
      row,
      reason: row.withdrawn && row.shown === track ? 'already-withdrawn' : 'nothing-to-withdraw',
    };
  }
  if (isBacked(call, track)) return { row, reason: 'still-backed' };
  return type === 'ARRIVAL' && call.left ? { row, reason: 'arrival-closed' } : loseRoute(row);
}

/** Why a row is nothing to passengers. Its route stands all the same, as a later version may open the row. */
function whyClosed(plan: Plan, call: Call, type: RowType): Reason {
  if (!plan.carriesPassengers) return 'no-passengers';
  if (plan.cancelled) return 'train-cancelled';
  return call[type]?.cancelled ? 'stop-cancelled' : 'not-a-commercial-stop';
}

function withStray(
  state: Calls,
  { routeType, routeEnd, routeSetAt, receivedAt }: Heading,
  { stationCode, track, role, unknown }: TrackUse,
): Calls {
  const cancels = routeType === 'C' || undefined;
  const stray: Stray = { stationCode, track, role, unknown, routeEnd, routeSetAt, receivedAt, cancels };
  return { ...state, strays: [...(state.strays ?? []), stray].slice(-MAX_STRAYS) };
}
