import type { RowExtras, TrainExtras } from './extras';

export type { Cause, RowExtras, TrainExtras, TrainReady } from './extras';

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

export function trainOfTimetableStream(stream: string): string {
  return stream.slice(timetableStream('2000-01-01', '').length);
}
