import type { CallView, RowView } from '@kulkutie/calls';
import type { BoardEventOf } from '@kulkutie/contracts';
import type { Override, RouteSet, TrackChange } from '@kulkutie/kinds';
import type { Logged } from './events';
import type { LoggedConflict } from './notifications';

export type CallRow = RowView<Logged<TrackChange>>;
export type Call = CallView<Logged<TrackChange>>;

export interface TrainHeading {
  readonly trainNumber: string;
  readonly departureDate: string;
  readonly trainType?: string;
  readonly commuterLineID?: string;
  /** The next three are absent while there is no timetable. A train that is cut short ends at its last stop. */
  readonly origin?: string;
  readonly terminus?: string;
  readonly carriesPassengers?: boolean;
  readonly cancelled: boolean;
}

export interface StationBoard {
  readonly stationCode: string;
  readonly from: string;
  readonly to: string;
  /** The commercial rows of passenger trains, by expected time. The airport is `via` before it, and `cameVia` after. */
  readonly calls: readonly (Call & TrainHeading & { readonly via?: string; readonly cameVia?: string })[];
  /** When no call is in the period: the time of the nearest call that is known, if any is. */
  readonly nearestCall?: string;
}

export interface TrainRun extends TrainHeading {
  /** The timetable's event ID. Absent while there is no timetable. */
  readonly timetableId?: string;
  /** Every call, also those where the train only passes. */
  readonly calls: readonly Call[];
  /** By `timeStamp`. */
  readonly routeSets: readonly Logged<RouteSet>[];
  readonly trackChanges: readonly Logged<TrackChange>[];
  readonly conflicts: readonly LoggedConflict[];
}

/** A named Server-Sent Event of `/stations/{station}/board/live`. */
export type BoardEvent = BoardEventOf<StationBoard>;

export interface OverrideInForce extends Logged<Override> {
  /** A row's `overriddenRouteTrack` tells of a route that disagrees. */
  readonly call: Call;
}
