import type { TrackChange, TrackSource } from '@kulkutie/kinds';

/** Percentiles by nearest rank. */
export interface Spread {
  readonly min: number;
  readonly p10: number;
  readonly median: number;
  readonly p90: number;
  readonly p99: number;
  readonly max: number;
}

export interface TrackChangeCounts {
  readonly total: number;
  readonly byCause: Readonly<Record<TrackSource, number>>;
  readonly byChange: Readonly<Record<TrackChange['change'], number>>;
}

/** Of the departures whose track was moved: from the sending of the last move to the real departure. */
export interface WarningFigures {
  /** Those that were measured. */
  readonly departures: number;
  /** Not measured, as no timetable has told when the train left. */
  readonly noActualTime: number;
  /** Not measured, as the move has not been sent. */
  readonly notSent: number;
  /** Negative if the train had left. Absent if none was measured. */
  readonly seconds?: Spread;
  /** Always the same six, the shortest warning first. */
  readonly bands: readonly { readonly label: string; readonly count: number }[];
}

export interface SenderFigures {
  readonly sender: string;
  readonly accepted: number;
  readonly rejected: number;
  /** From 0 to 1. */
  readonly rejectionRate: number;
}

export interface DestinationFigures {
  readonly destination: string;
  readonly sent: number;
  readonly skipped: number;
  /** From receipt to the destination's stream. Absent if no time is on record, as in what 0.1.0 logged. */
  readonly milliseconds?: Spread;
}

/** Figures of what was received from `from` up to `to`. */
export interface Report {
  readonly from: string;
  readonly to: string;
  readonly trackChanges: TrackChangeCounts & {
    /** The busiest first. */
    readonly stations: readonly (TrackChangeCounts & { readonly stationCode: string })[];
  };
  readonly warning: WarningFigures;
  /** By name. */
  readonly senders: readonly SenderFigures[];
  /** By name. */
  readonly deliveries: readonly DestinationFigures[];
}
