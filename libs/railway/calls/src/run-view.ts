import { isoTime } from '@kulkutie/basics';
import { callIdOf, type Timetable, type TrackChange, type TrackSource } from '@kulkutie/kinds';
import { alignCalls, callsOfRun } from './align-calls';
import { callAt, type RowState } from './call-state';
import { nearest } from './nearest';
import { type Call, type Plan, planOf, type RowType } from './plan';
import { expectedTimes } from './progress';
import type { RunState } from './run-state';
import { certaintyOf, isHidden, sourceOf } from './shown-track';

export interface RowView<Change = TrackChange> {
  readonly scheduledTime: string;
  readonly estimatedTime?: string;
  readonly actualTime?: string;
  /** The actual time, else the estimate, else the schedule plus the lateness that routes show. */
  readonly expectedTime: string;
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

export interface RunView<Change = TrackChange> extends Pick<
  Plan,
  'trainNumber' | 'departureDate' | 'trainType' | 'commuterLineID' | 'cancelled' | 'carriesPassengers'
> {
  /** The first and last stations that passengers can use, so not those of a part that is cancelled. */
  readonly origin?: string;
  readonly terminus?: string;
  /** Every call, also those where the train only passes. */
  readonly calls: readonly CallView<Change>[];
}

export interface RunFacts<Change> {
  /** What miku has logged. */
  readonly run: RunState;
  /** Read only while `run` has no calls: the version in force among those that 0.1.0 logged, or else the first. */
  readonly opening?: Timetable;
  /** The version in force. It gives the times and the cancellations. */
  readonly current: Timetable;
  /** The run's track changes, in log order. */
  readonly changes?: readonly Change[];
}

/** What passengers see of a run. Tracks come from miku alone, so a new version's never shows before miku has judged it. */
export function runView<Change extends TrackChange = TrackChange>(facts: RunFacts<Change>): RunView<Change> {
  const { run, opening, current, changes = [] } = facts;
  const plan = planOf(current);
  const state = alignCalls(callsOfRun(run, !run.calls && opening ? planOf(opening) : plan), plan);
  const idOf = ({ stationCode, index }: Call): string => callIdOf(plan, stationCode, callAt(state, index).id);
  const lastChanges = new Map<string, Change>();
  for (const change of changes) {
    const call = change.callId === undefined ? nearestCall(plan, change) : undefined;
    for (const type of change.appliesTo)
      lastChanges.set(`${call ? idOf(call) : change.callId} ${type}`, change);
  }
  const timeOf = expectedTimes(state);
  const rowOf = (call: Call, type: RowType): RowView<Change> | undefined => {
    const planned = call[type];
    if (!planned) return undefined;
    const row = callAt(state, call.index)[type] as RowState;
    const hidden = isHidden(row) || undefined;
    const shown = hidden ? undefined : row.shown;
    return {
      scheduledTime: isoTime(planned.at),
      estimatedTime: planned.estimate === undefined ? undefined : isoTime(planned.estimate),
      actualTime: planned.actual === undefined ? undefined : isoTime(planned.actual),
      expectedTime: isoTime(timeOf(call, type)),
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
    origin: endOf(plan.calls, 'DEPARTURE'),
    terminus: endOf(plan.calls.toReversed(), 'ARRIVAL'),
    calls: plan.calls.map((call) => ({
      callId: idOf(call),
      stationCode: call.stationCode,
      arrival: rowOf(call, 'ARRIVAL'),
      departure: rowOf(call, 'DEPARTURE'),
    })),
  };
}

function endOf(calls: readonly Call[], type: RowType): string | undefined {
  const end =
    calls.find((call) => call[type]?.stop) ??
    calls.find((call) => call[type]?.cancelled === false) ??
    calls[0];
  return end?.stationCode;
}

/** A change that 0.1.0 logged names no call. */
function nearestCall(plan: Plan, { stationCode, scheduledTime, appliesTo }: TrackChange): Call | undefined {
  const at = Date.parse(scheduledTime);
  return nearest(plan.callsAt.get(stationCode) ?? [], (call) =>
    Math.abs((call[appliesTo[0] ?? 'ARRIVAL']?.at ?? Infinity) - at),
  );
}
