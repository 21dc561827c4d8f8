/** Why a train was late at a row, in Digitraffic's codes. */
export interface Cause {
  readonly categoryCode?: string;
  readonly categoryCodeId?: number;
  readonly detailedCategoryCode?: string;
  readonly detailedCategoryCodeId?: number;
  readonly thirdCategoryCode?: string;
  readonly thirdCategoryCodeId?: number;
}

/** The driver's notice that the train is ready to leave. */
export interface TrainReady {
  readonly source?: string;
  readonly accepted?: boolean;
  readonly timestamp?: string;
}

/** What a row may tell beside the plan. Times are UTC, as `Date#toISOString` writes them. */
export interface RowExtras {
  readonly countryCode?: string;
  readonly trainStopping?: boolean;
  readonly liveEstimateTime?: string;
  readonly estimateSource?: string;
  /** The train is late, and nobody can say by how much. */
  readonly unknownDelay?: boolean;
  /** `commercialTrack` is not to be shown. */
  readonly unknownTrack?: boolean;
  readonly actualTime?: string;
  readonly differenceInMinutes?: number;
  readonly stopSector?: string;
  readonly causes?: readonly Cause[];
  readonly trainReady?: TrainReady;
}

/** What a train may tell beside the plan. */
export interface TrainExtras {
  readonly operatorUICCode?: number;
  readonly operatorShortCode?: string;
  readonly runningCurrently?: boolean;
  readonly timetableType?: string;
  readonly timetableAcceptanceDate?: string;
  /** Cancelled long before its day. `cancelled` is then true as well. */
  readonly deleted?: boolean;
}

export interface TimetableRow extends RowExtras {
  /** Upper-case NFC. */
  readonly stationShortCode: string;
  readonly stationUICCode?: number;
  readonly type: 'ARRIVAL' | 'DEPARTURE';
  /** UTC, as `Date#toISOString` writes it. */
  readonly scheduledTime: string;
  readonly commercialStop: boolean;
  /** As the timetable spells it, trimmed. Absent where it plans none. */
  readonly commercialTrack?: string;
  readonly cancelled: boolean;
}

/** What normalising hides, kept so that the train can be given back as it came. Lists are of row indexes. */
export interface AsSent {
  readonly emptyCommuterLineID?: true;
  /** `deleted` was true, and `cancelled` was not. */
  readonly onlyDeleted?: true;
  readonly emptyCommercialTrack?: readonly number[];
  readonly noCommercialStop?: readonly number[];
}

/** One version of a train run's timetable, with Digitraffic's field names. */
export interface Timetable extends TrainExtras {
  /** Text, as in a route set. */
  readonly trainNumber: string;
  readonly departureDate: string;
  readonly version: number;
  readonly cancelled: boolean;
  readonly trainType?: string;
  readonly trainCategory?: string;
  readonly commuterLineID?: string;
  readonly timeTableRows: readonly TimetableRow[];
  readonly asSent?: AsSent;
  /** False for a version lower than the current one. Absent in what 0.1.0 logged. */
  readonly latest?: boolean;
  /** By the lists in force when it was logged. Absent in what 0.1.0 logged: read it with `carriesPassengers()`. */
  readonly carriesPassengers?: boolean;
}

/** The log's stream for every version of a run's timetable. */
export function timetableStream(departureDate: string, trainNumber: string): string {
  return `timetable-${departureDate}-${trainNumber}`;
}
