import type { Rows, RowShape } from './plan';
import type { TrackUse } from './route';

/** A route stands for a row until it is cancelled, or a later route sets that row. */
export interface StandingRoute {
  readonly track: string;
  /** Names the route's end, so that its cancel finds it. */
  readonly end: string;
  readonly setAt: number;
}

/** An arrival or a departure: what the last version that was judged says of it, and what passengers see. */
export interface RowState extends RowShape {
  readonly planned?: string;
  readonly shown?: string;
  readonly route?: StandingRoute;
  /** The TimeStamp of the newest route matched to the row, of those whose clock was not ahead. */
  readonly matchedAt?: number;
  /** The timetable has moved the row, and the shown track has not followed, as under a standing route. */
  readonly moved?: true;
  /** MIKU has been told of the row. From then on its shown track never moves in silence. */
  readonly told?: true;
  /** The shown track is a change that a route made, so a cancel can withdraw it. */
  readonly withdrawable?: true;
  readonly withdrawn?: true;
  /** A platform that does not exist, to which a route went. Only an operator can show it: a version would be an echo. */
  readonly unknown?: string;
  /** An operator has set the shown track, or hidden it. Routes and versions are noted, and move nothing. */
  readonly override?: {
    /** Absent for one that hides the track. */
    readonly track?: string;
    /** A track that was withdrawn before the override, and is again after it. */
    readonly withdrawnTrack?: string;
  };
}

export interface CallState extends Rows<RowState> {
  /** Unique in its run, and the same through every timetable version. */
  readonly id: number;
  readonly stationCode: string;
  /** The route that has started from the call, with the time of the first that did. No later one sets its arrival. */
  readonly left?: StandingRoute;
}

/** A route, or its cancel, at a station where the train has no call for it. A later version may add one. */
export interface Stray extends TrackUse {
  readonly routeEnd: string;
  readonly routeSetAt: string;
  readonly receivedAt: number;
  readonly cancels?: true;
}

/** The state of each call of a run. */
export interface Calls {
  /** By `id`. A call that a version has dropped stays here, as a later one may bring it back. */
  readonly calls: readonly CallState[];
  /** The IDs of the timetable's calls, in its order. */
  readonly order: readonly number[];
  /** The route that last showed how late the train is. */
  readonly lastMatch?: { readonly call: number; readonly row: keyof Rows<unknown>; readonly at: number };
  readonly strays?: readonly Stray[];
}

export function callAt({ calls, order }: Calls, index: number): CallState {
  return calls[order[index] as number] as CallState;
}

/** Whether the route in or the route out has the track. */
export function isBacked({ ARRIVAL, DEPARTURE }: CallState, track: string | undefined): boolean {
  return track !== undefined && (ARRIVAL?.route?.track === track || DEPARTURE?.route?.track === track);
}

/** Two replicas must log the same bytes, whether a state was read from the log or has been kept in memory. */
export function inFieldOrder({ id, stationCode, ARRIVAL, DEPARTURE, left }: CallState): CallState {
  const ordered = (row: RowState): RowState => {
    const fields = {
      at: row.at,
      track: row.track,
      stop: row.stop,
      planned: row.planned,
      shown: row.shown,
      route: row.route,
      matchedAt: row.matchedAt,
      moved: row.moved,
      told: row.told,
      withdrawable: row.withdrawable,
      withdrawn: row.withdrawn,
      unknown: row.unknown,
      override: row.override,
    };
    return fields satisfies Record<keyof RowState, unknown>;
  };
  return {
    id,
    stationCode,
    ARRIVAL: ARRIVAL && ordered(ARRIVAL),
    DEPARTURE: DEPARTURE && ordered(DEPARTURE),
    left,
  };
}
