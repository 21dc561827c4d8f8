export interface TimetableRow {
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

/** The plan of one train run, with Digitraffic's field names. */
export interface Timetable {
  /** Text, as in a route set. */
  readonly trainNumber: string;
  readonly departureDate: string;
  readonly version: number;
  readonly cancelled: boolean;
  readonly trainType?: string;
  readonly trainCategory?: string;
  readonly commuterLineID?: string;
  readonly timeTableRows: readonly TimetableRow[];
}

/** The log's stream for every version of a run's timetable. */
export function timetableStream(departureDate: string, trainNumber: string): string {
  return `timetable-${departureDate}-${trainNumber}`;
}
