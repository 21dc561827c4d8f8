import type { RouteType } from '@kulkutie/route-sets';
import type { RunState } from './run-state';
import type { TrackChange } from './track-change';

export type RowType = 'ARRIVAL' | 'DEPARTURE';

/** A commercial track that a route names, and how the route uses it. */
export interface TrackUse {
  readonly stationCode: string;
  /** Normalised. */
  readonly track: string;
  readonly role: 'start' | 'through' | 'end';
}

/** Why a station got its outcome. `explain` makes a sentence of it. */
export type Reason =
  | 'other-track'
  | 'no-planned-track'
  | 'planned-track-again'
  | 'route-cancelled'
  | 'route-set-again'
  | 'already-shown'
  | 'already-withdrawn'
  | 'nothing-to-withdraw'
  | 'shunting'
  | 'no-train-number'
  | 'train-cancelled'
  | 'stop-cancelled'
  | 'not-a-commercial-stop'
  | 'not-on-timetable'
  | 'no-departure'
  | 'arrival-closed'
  | 'older-route'
  | 'superseded'
  | 'no-timetable';

/** Names a call so that it can be found again in a timetable that has added, moved or dropped stops. */
export interface CallRef {
  /** Counts the run's calls in the order that routes first matched them. */
  readonly id: number;
  /** Of the call's first row. */
  readonly scheduledTime: string;
  /** Given where the train calls at the station more than once: which visit this is, from 1, and its neighbours' times. */
  readonly visit?: {
    readonly number: number;
    readonly of: number;
    readonly previous?: string;
    readonly next?: string;
  };
}

/** The part of a track change that its judgement does not hold elsewhere. */
export type RowChange = Pick<
  TrackChange,
  'change' | 'appliesTo' | 'scheduledTime' | 'plannedTrack' | 'previousTrack'
>;

export interface StationJudgement extends TrackUse {
  readonly outcome: TrackChange['change'] | 'NOTHING' | 'WAITING';
  readonly reason: Reason;
  /** The call that was chosen, if any was. */
  readonly call?: CallRef;
  /** The rows that the route was matched to, whether or not it changed them. */
  readonly rows?: readonly RowType[];
  /** The train's lateness as this route shows it. Given with `rows`. */
  readonly latenessSeconds?: number;
  /** Set when the match shows that the train has left its origin. */
  readonly underWay?: true;
  /** What was announced: two changes if arrival and departure stood differently. `outcome` is the first one's. */
  readonly changes?: readonly RowChange[];
}

/**
 * How a route that names a commercial track was judged. The event's `meta.causedBy` is the route set's ID.
 * A route that comes before its timetable has two judgements: one `waiting`, and later one `waited`.
 */
export interface Judgement {
  readonly trainNumber?: string;
  /** The run: the route's own date, or the one found for it. Absent if it has none and none was found. */
  readonly departureDate?: string;
  readonly routeType: RouteType;
  readonly routeSetAt: string;
  /** Names the route's end, so that a cancel finds its route. */
  readonly routeEnd: string;
  /** The timetable that it was judged by. */
  readonly timetableVersion?: number;
  readonly waiting?: true;
  /** For an undated route that waits: the runs whose timetables had come, and did not fit. */
  readonly passedOver?: readonly string[];
  readonly waited?: true;
  /** In route order. */
  readonly stations: readonly StationJudgement[];
  /** Now and then, the run's state after this judgement, so that a rebuild need not read further back. */
  readonly snapshot?: RunState;
}
