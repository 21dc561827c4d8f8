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

export interface RowView<Change = TrackChange> {
  readonly scheduledTime: string;
  readonly estimatedTime?: string;
  readonly actualTime?: string;
  /** The actual time, else the estimate, else the schedule plus the lateness that routes show. */
  readonly expectedTime: string;
  readonly timeSource: TimeSource;
  readonly plannedTrack: string | null;
  /** What passengers are shown. */
  readonly shownTrack: string | null;
  /** An operator has hidden the track. */
  readonly hidden?: true;
  /** The track of a standing route that disagrees with an override. */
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
      'trainNumber' | 'departureDate' | 'trainType' | 'commuterLineID' | 'cancelled' | 'carriesPassengers'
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
  const lastChanges = new Map<string, Change>();
  for (const change of changes) {
    const call = change.callId === undefined ? nearestCall(plan, change) : undefined;
    for (const type of change.appliesTo)
      lastChanges.set(`${call ? idOf(call) : change.callId} ${type}`, change);
  }
  const timeOf = expectedTimes(state, plan);
  const rowOf = (call: Call, type: RowType): RowView<Change> | undefined => {
    const planned = call[type];
    if (!planned) return undefined;
    const row = callAt(state, call.index)[type] as RowState;
    const hidden = isHidden(row) || undefined;
    const expected = timeOf(call, type);
    const shown = hidden ? undefined : row.shown;
    return {
      scheduledTime: isoTime(planned.at),
      estimatedTime: planned.estimate === undefined ? undefined : isoTime(planned.estimate),
      actualTime: planned.actual === undefined ? undefined : isoTime(planned.actual),
      expectedTime: isoTime(expected.at),
      timeSource: expected.source,
      plannedTrack: row.planned ?? null,
      shownTrack: shown ?? null,
      hidden,
      overriddenRouteTrack: row.override?.track && row.route?.track !== shown ? row.route?.track : undefined,
      changed: shown !== undefined && shown !== row.planned,
      trackSource: sourceOf(row),
      certainty: certaintyOf(row),
      cancelled: planned.cancelled,
      commercialStop: planned.commercialStop,
      lastChange: changes.length > 0 ? lastChanges.get(`${idOf(call)} ${type}`) : undefined,
    };
  };
  const { trainNumber, departureDate, trainType, commuterLineID, cancelled, carriesPassengers } = plan;
  return {
    trainNumber,
    departureDate,
    trainType,
    commuterLineID,
    cancelled,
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

/** A change that 0.1.0 logged names no call. */
function nearestCall(plan: Plan, { stationCode, scheduledTime, appliesTo }: TrackChange): Call | undefined {
  const at = Date.parse(scheduledTime);
  return nearest(plan.callsAt.get(stationCode) ?? [], (call) =>
    Math.abs((call[appliesTo[0] ?? 'ARRIVAL']?.at ?? Infinity) - at),
  );
}
