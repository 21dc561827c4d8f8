import type { RouteSet } from '@kulkutie/route-sets';
import type { TrackChange } from '@kulkutie/track-changes';
import type { Logged } from './events';
import type { LoggedConflict } from './notifications';

export interface CallRow {
  readonly scheduledTime: string;
  readonly plannedTrack: string | null;
  /** What passengers are shown. */
  readonly shownTrack: string | null;
  /** The shown track is another track than the planned one. */
  readonly changed: boolean;
  readonly cancelled: boolean;
  readonly commercialStop: boolean;
  /** The latest track change of this row. */
  readonly lastChange?: Logged<TrackChange>;
}

/** One visit of a train at a station. It has at least one of the two rows. */
export interface Call {
  readonly stationCode: string;
  readonly arrival?: CallRow;
  readonly departure?: CallRow;
}

export interface TrainHeading {
  readonly trainNumber: string;
  readonly departureDate: string;
  readonly trainType?: string;
  readonly commuterLineID?: string;
  /** Station codes. Absent while there is no timetable. */
  readonly origin?: string;
  readonly terminus?: string;
  readonly cancelled: boolean;
}

export interface StationBoard {
  readonly stationCode: string;
  readonly from: string;
  readonly to: string;
  /** Commercial stops, by time. */
  readonly calls: readonly (Call & TrainHeading)[];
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
