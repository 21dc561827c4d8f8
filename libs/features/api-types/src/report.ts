import type { TrackChange, TrackSource } from '@kulkutie/kinds';
import { Field, NUMBER, Optional, TEXT, TIME, WHOLE } from './field';

/** Percentiles by nearest rank. */
export class Spread {
  @Field(WHOLE) readonly min!: number;
  @Field(WHOLE) readonly p10!: number;
  @Field(WHOLE) readonly median!: number;
  @Field(WHOLE) readonly p90!: number;
  @Field(WHOLE) readonly p99!: number;
  @Field(WHOLE) readonly max!: number;
}

export class CountsByCause implements Record<TrackSource, number> {
  @Field(WHOLE) readonly ROUTE!: number;
  @Field(WHOLE) readonly TIMETABLE!: number;
  @Field(WHOLE) readonly OPERATOR!: number;
}

export class CountsByChange implements Record<TrackChange['change'], number> {
  @Field(WHOLE) readonly CHANGED!: number;
  @Field(WHOLE) readonly RESTORED!: number;
  @Field(WHOLE) readonly WITHDRAWN!: number;
  @Field(WHOLE) readonly CONFIRMED!: number;
}

export class TrackChangeCounts {
  @Field(WHOLE) readonly total!: number;
  @Field(CountsByCause) readonly byCause!: CountsByCause;
  @Field(CountsByChange) readonly byChange!: CountsByChange;
}

export class StationFigures extends TrackChangeCounts {
  @Field(TEXT) readonly stationCode!: string;
}

export class TrackChangeFigures extends TrackChangeCounts {
  @Field([StationFigures], 'The busiest first.') readonly stations!: readonly StationFigures[];
}

export class WarningBand {
  @Field(TEXT) readonly label!: string;
  @Field(WHOLE) readonly count!: number;
}

/** Of the departures whose track was moved: from the sending of the last move to the real departure. */
export class WarningFigures {
  @Field(WHOLE, 'Those that were measured.') readonly departures!: number;
  @Field(WHOLE, 'Not measured: no timetable has told when the train left.') readonly noActualTime!: number;
  @Field(WHOLE, 'Not measured: the move has not been sent.') readonly notSent!: number;
  @Optional(Spread, 'Negative if the train had left.') readonly seconds?: Spread;
  @Field([WarningBand], 'Always the same six, the shortest first.') readonly bands!: readonly WarningBand[];
}

export class SenderFigures {
  @Field(TEXT) readonly sender!: string;
  @Field(WHOLE) readonly accepted!: number;
  @Field(WHOLE) readonly rejected!: number;
  @Field(NUMBER, 'From 0 to 1.') readonly rejectionRate!: number;
}

export class DestinationFigures {
  @Field(TEXT) readonly destination!: string;
  @Field(WHOLE) readonly sent!: number;
  @Field(WHOLE) readonly skipped!: number;
  @Optional(Spread, "From receipt to the destination's stream.") readonly milliseconds?: Spread;
}

/** Figures of what was received from `from` up to `to`. */
export class Report {
  @Field(TIME) readonly from!: string;
  @Field(TIME) readonly to!: string;
  @Field(TrackChangeFigures) readonly trackChanges!: TrackChangeFigures;
  @Field(WarningFigures) readonly warning!: WarningFigures;
  @Field([SenderFigures]) readonly senders!: readonly SenderFigures[];
  @Field([DestinationFigures]) readonly deliveries!: readonly DestinationFigures[];
}
