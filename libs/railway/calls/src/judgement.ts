import type { OverrideAction, RouteType, TrackChange } from '@kulkutie/kinds';
import type { Calls, RowState } from './call-state';
import type { RowType } from './plan';
import type { TrackUse } from './route';

/** Raised whenever the same input may be judged otherwise, so that a replay can tell new rules from a fault. */
export const RULES_VERSION = 4;

/** Why a station got its outcome. `explain` makes a sentence of it. */
export type Reason =
  | 'other-track'
  | 'no-planned-track'
  | 'planned-track-again'
  | 'route-cancelled'
  | 'route-set-again'
  | 'back-to-timetable'
  | 'timetable-moved'
  | 'stop-added'
  | 'unknown-platform'
  | 'still-untold'
  | 'operator-set'
  | 'operator-hid'
  | 'operator-released'
  | 'overridden'
  | 'nothing-to-release'
  | 'already-shown'
  | 'already-withdrawn'
  | 'nothing-to-withdraw'
  | 'still-backed'
  | 'route-stands'
  | 'new-plan'
  | 'row-over'
  | 'shunting'
  | 'no-train-number'
  | 'no-passengers'
  | 'no-passenger-track'
  | 'train-cancelled'
  | 'stop-cancelled'
  | 'not-a-commercial-stop'
  | 'not-on-timetable'
  | 'no-departure'
  | 'arrival-closed'
  | 'older-route'
  | 'superseded'
  | 'no-timetable';

export interface CallRef {
  readonly id: number;
  /** Of the call's first row. */
  readonly scheduledTime: string;
  /** Given where the train calls at the station more than once: which visit this is, from 1. */
  readonly visit?: {
    readonly number: number;
    readonly of: number;
    /** The times of the neighbouring visits, which only 0.1.0 logged. */
    readonly previous?: string;
    readonly next?: string;
  };
}

/** The part of a track change that its judgement does not hold elsewhere. 0.1.0 logged none of the optional fields. */
export type RowChange = Pick<
  TrackChange,
  'change' | 'appliesTo' | 'scheduledTime' | 'plannedTrack' | 'previousTrack'
> &
  Partial<Pick<TrackChange, 'track' | 'hidden' | 'source' | 'routeSetAt' | 'expiresAt' | 'expired'>>;

/** What passengers last heard of a row whose later changes have expired. */
export interface Heard extends Pick<RowState, 'withdrawn' | 'told'> {
  readonly call: number;
  readonly row: RowType;
  readonly track?: string;
  readonly hidden?: true;
}

export interface StationJudgement {
  readonly stationCode: string;
  /** The track that the route or the version gives. Empty if a version gives none. */
  readonly track: string;
  /** Absent in the judgement of a version. */
  readonly role?: TrackUse['role'];
  readonly outcome: TrackChange['change'] | 'NOTHING' | 'WAITING';
  readonly reason: Reason;
  /** The call that was chosen, if any was. */
  readonly call?: CallRef;
  /** The rows that the route was matched to or the version moved, whether or not the shown track changed. */
  readonly rows?: readonly RowType[];
  /** The train's lateness as this route shows it. */
  readonly latenessSeconds?: number;
  /** What was announced: two changes if arrival and departure stood differently. `outcome` is the first one's. */
  readonly changes?: readonly RowChange[];
}

/** How far a run's judgements have come. */
export interface Tally {
  readonly judgements: number;
  /** A route has been judged after the timetable came, so none can still be waiting for it. */
  readonly caughtUp: boolean;
}

/** What a judgement did to its run. The state is logged, and not worked out again, so new rules never alter the past. */
export interface StateChange extends Partial<Calls> {
  /** Nothing is left out, so a reader need not go further back. */
  readonly whole?: Tally;
  readonly untold?: readonly Heard[];
}

/**
 * How miku judged a route that names a commercial track, an override, or a version that changes more than times.
 * The event's `meta.causedBy` names it. A route that comes before its timetable has two: `waiting`, and later `waited`.
 */
export interface Judgement {
  /** Absent before version 2. */
  readonly rules?: number;
  readonly trainNumber?: string;
  /** The run: the route's own date, or the one found for it. Absent if it has none and none was found. */
  readonly departureDate?: string;
  /** These three are only in the judgement of a route. */
  readonly routeType?: RouteType;
  readonly routeSetAt?: string;
  readonly routeEnd?: string;
  /** In the judgement of an override. */
  readonly override?: OverrideAction;
  /** The timetable that it was judged by. */
  readonly timetableVersion?: number;
  readonly waiting?: true;
  /** For a route that waits: the runs whose timetables had come, and did not fit. */
  readonly passedOver?: readonly string[];
  /** For a route that waits: the stations that it names. */
  readonly path?: readonly string[];
  readonly waited?: true;
  /** In the order of the route or the timetable. */
  readonly stations: readonly StationJudgement[];
  readonly state?: StateChange;
}
