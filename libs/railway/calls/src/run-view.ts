import { isoTime } from '@kulkutie/basics';
import { callIdOf, type TrackChange, type TrackSource } from '@kulkutie/kinds';
import { alignCalls, callsOfRun } from './align-calls';
import { callAt, type RowState } from './call-state';
import { type Ends, endsOf } from './destinations';
import { nearest } from './nearest';
import { type Call, type Plan, type RowType } from './plan';
import type { Run } from './run';
import { certaintyOf, isHidden, sourceOf } from './shown-track';
import { expectedTimes, type TimeSource } from './times';
import { rowsOver } from './whereabouts';

export interface RowView<Change = TrackChange> {
  readonly scheduledTime: string;
  readonly estimatedTime?: string;
  readonly actualTime?: string;
  /** The actual time, else the estimate, else the schedule plus the lateness carried to it. */
  readonly expectedTime: string;
  readonly timeSource: TimeSource;
  /** The train is late by an unknown time, so `expectedTime` is only the earliest. */
  readonly delayUnknown?: true;
  /** The train is known to have been here, even if no actual time says when. */
  readonly over?: true;
  readonly plannedTrack: string | null;
  /** What passengers are shown. */
  readonly shownTrack: string | null;
  /** Other tracks at which passengers may be waiting, the latest last. None while the track is hidden. */
  readonly formerTracks?: readonly string[];
  /** An operator has hidden the track. */
  readonly hidden?: true;
  /** The track of a standing route that disagrees with an override. A board leaves it out while the track is hidden. */
  readonly overriddenRouteTrack?: string;
  /** The shown track is another track than the planned one. */
  readonly changed: boolean;
  readonly trackSource: TrackSource;
  readonly certainty: 'PLANNED' | 'CONFIRMED' | 'WITHDRAWN';
  readonly cancelled: boolean;
  /** Also true at the last stop of a train that is cut short. */
  readonly commercialStop: boolean;
  /** The latest track change of this row. */
  readonly lastChange?: Change;
}

/** One visit of a train at a station. It has at least one of the two rows. */
export interface CallView<Change = TrackChange> {
  /** The same through every timetable version. */
  readonly callId: string;
  readonly stationCode: string;
  readonly arrival?: RowView<Change>;
  readonly departure?: RowView<Change>;
}

export interface RunView<Change = TrackChange>
  extends
    Ends,
    Pick<
      Plan,
      | 'trainNumber'
      | 'departureDate'
      | 'trainType'
      | 'commuterLineID'
      | 'cancelled'
      | 'deleted'
      | 'carriesPassengers'
    > {
  /** Every call, also those where the train only passes. */
  readonly calls: readonly CallView<Change>[];
}

/**
 * What passengers see of a run, once it has a timetable: its calls with their tracks, times and destinations.
 * Tracks come from miku alone, so a new version's never shows before miku has judged it.
 */
export function runView<Change extends TrackChange>(run: Run<Change>): RunView<Change> | undefined {
  const { inForce, opening, changes } = run;
  if (!inForce) return undefined;
  const plan = inForce.plan();
  const state = alignCalls(callsOfRun(run.state, opening?.plan() ?? plan), plan);
  const idOf = ({ stationCode, index }: Call): string => callIdOf(plan, stationCode, callAt(state, index).id);
  const changesOfRows = new Map<string, Change[]>();
  for (const change of changes) {
    const call = change.callId === undefined ? nearestCall(plan, change) : undefined;
    for (const type of change.appliesTo) {
      const key = `${call ? idOf(call) : change.callId} ${type}`;
      if (!changesOfRows.get(key)?.push(change)) changesOfRows.set(key, [change]);
    }
  }
  const timeOf = expectedTimes(state, plan);
  const isOver = rowsOver(state, plan, state.lastMatch?.at ?? -Infinity, Infinity);
  const rowOf = (call: Call, type: RowType): RowView<Change> | undefined => {
    const planned = call[type];
    if (!planned) return undefined;
    const row = callAt(state, call.index)[type] as RowState;
    const hidden = isHidden(row) || undefined;
    const expected = timeOf(call, type);
    const shown = hidden ? undefined : row.shown;
    const own = changes.length > 0 ? changesOfRows.get(`${idOf(call)} ${type}`) : undefined;
    return {
      scheduledTime: isoTime(planned.at),
      estimatedTime: planned.estimate === undefined ? undefined : isoTime(planned.estimate),
      actualTime: planned.actual === undefined ? undefined : isoTime(planned.actual),
      expectedTime: isoTime(expected.at),
      timeSource: expected.source,
      delayUnknown: isOver(call, type) ? undefined : expected.delayUnknown,
      over: isOver(call, type) || undefined,
      plannedTrack: row.planned ?? null,
      shownTrack: shown ?? null,
      formerTracks: hidden ? undefined : formerTracksOf(row, own),
      hidden,
      overriddenRouteTrack: row.override && row.route?.track !== shown ? row.route?.track : undefined,
      changed: shown !== undefined && shown !== row.planned,
      trackSource: sourceOf(row),
      certainty: certaintyOf(row),
      cancelled: planned.cancelled,
      commercialStop: planned.commercialStop,
      lastChange: own?.at(-1),
    };
  };
  const { trainNumber, departureDate, trainType, commuterLineID, cancelled, carriesPassengers } = plan;
  return {
    trainNumber,
    departureDate,
    trainType,
    commuterLineID,
    cancelled,
    deleted: plan.deleted,
    carriesPassengers,
    ...endsOf(plan),
    calls: plan.calls.map((call) => ({
      callId: idOf(call),
      stationCode: call.stationCode,
      arrival: rowOf(call, 'ARRIVAL'),
      departure: rowOf(call, 'DEPARTURE'),
    })),
  };
}

function formerTracksOf(
  { planned, shown }: RowState,
  changes: readonly TrackChange[] = [],
): string[] | undefined {
  if (planned === shown && changes.length === 0) return undefined;
  const all = [planned, ...changes.flatMap(({ previousTrack, track }) => [previousTrack, track])];
  const former = all.filter(
    (track, at): track is string => !!track && track !== shown && all.lastIndexOf(track) === at,
  );
  return former.length > 0 ? former : undefined;
}

/** A change that 0.1.0 logged names no call. */
function nearestCall(plan: Plan, { stationCode, scheduledTime, appliesTo }: TrackChange): Call | undefined {
  const at = Date.parse(scheduledTime);
  return nearest(plan.callsAt.get(stationCode) ?? [], (call) =>
    Math.abs((call[appliesTo[0] ?? 'ARRIVAL']?.at ?? Infinity) - at),
  );
}
