import { ArrayNotEmpty, IsInt, IsObject, IsOptional, Max, Min } from 'class-validator';
import {
  arrayOf,
  COUNT,
  DAY,
  Described,
  described,
  DROPPABLE,
  fieldType,
  FLAG,
  Is,
  nested,
  oneOf,
  schemaOf,
  STATION_CODE,
  TIME,
  TRACK_NAME,
  TRAIN_NUMBER,
  TRUE_OR_FALSE,
  UIC_CODE,
  unwrapList,
  WHOLE,
  wholeNumber,
  WORD,
} from '@kulkutie/basics';

/** Several times the longest real timetable, and small enough for one NATS message. */
export const MAX_ROWS = 2000;

const ID = wholeNumber(0);

const MINUTES = fieldType<number>({
  expected: 'a whole number of minutes',
  schema: WHOLE,
  normalise: (sent) => (typeof sent === 'string' ? Number(sent) : sent),
  rules: [IsInt(), Min(Number.MIN_SAFE_INTEGER), Max(Number.MAX_SAFE_INTEGER)],
});

/** Why a train was late at a row, in Digitraffic's codes. */
export class Cause {
  @IsOptional(DROPPABLE) @Is(WORD) readonly categoryCode?: string;
  @IsOptional(DROPPABLE) @Is(ID) readonly categoryCodeId?: number;
  @IsOptional(DROPPABLE) @Is(WORD) readonly detailedCategoryCode?: string;
  @IsOptional(DROPPABLE) @Is(ID) readonly detailedCategoryCodeId?: number;
  @IsOptional(DROPPABLE) @Is(WORD) readonly thirdCategoryCode?: string;
  @IsOptional(DROPPABLE) @Is(ID) readonly thirdCategoryCodeId?: number;
}

const CAUSES = fieldType<readonly object[]>({
  expected: 'a list of causes',
  schema: arrayOf(schemaOf(Cause)),
  normalise: (sent) => unwrapList(sent, (cause) => 'categoryCode' in cause),
  rules: [IsObject({ each: true })],
});

/** The driver's notice that the train is ready to leave. */
export class TrainReady {
  @IsOptional(DROPPABLE) @Is(WORD) readonly source?: string;
  @IsOptional(DROPPABLE) @Is(TRUE_OR_FALSE) readonly accepted?: boolean;
  @IsOptional(DROPPABLE) @Is(TIME) readonly timestamp?: string;
}

const READY = nested(schemaOf(TrainReady), 'an object with source, accepted and timestamp');

/** The plan is worth having without the fields that are droppable. */
export class TimetableRow {
  @Is(STATION_CODE) readonly stationShortCode!: string;
  @IsOptional() @Is(UIC_CODE) readonly stationUICCode?: number;
  @Is(oneOf('ARRIVAL', 'DEPARTURE')) readonly type!: 'ARRIVAL' | 'DEPARTURE';
  @Is(TIME) readonly scheduledTime!: string;
  @IsOptional() @Is(TRUE_OR_FALSE) readonly commercialStop: boolean = false;
  /** As the timetable spells it, trimmed. Absent where it plans none. */
  @IsOptional() @Is(TRACK_NAME) readonly commercialTrack?: string;
  @IsOptional() @Is(TRUE_OR_FALSE) readonly cancelled: boolean = false;
  @IsOptional(DROPPABLE) @Is(WORD) readonly countryCode?: string;
  @IsOptional(DROPPABLE) @Is(TRUE_OR_FALSE) readonly trainStopping?: boolean;
  @IsOptional(DROPPABLE) @Is(TIME) readonly liveEstimateTime?: string;
  @IsOptional(DROPPABLE) @Is(WORD) readonly estimateSource?: string;
  /** The train is late, and nobody can say by how much. */
  @IsOptional(DROPPABLE) @Is(TRUE_OR_FALSE) readonly unknownDelay?: boolean;
  /** `commercialTrack` is not to be shown. */
  @IsOptional(DROPPABLE) @Is(TRUE_OR_FALSE) readonly unknownTrack?: boolean;
  @IsOptional(DROPPABLE) @Is(TIME) readonly actualTime?: string;
  @IsOptional(DROPPABLE) @Is(MINUTES) readonly differenceInMinutes?: number;
  @IsOptional(DROPPABLE) @Is(WORD) readonly stopSector?: string;
  @IsOptional(DROPPABLE) @Is(CAUSES) readonly causes?: readonly Cause[];
  @IsOptional(DROPPABLE) @Is(READY) readonly trainReady?: TrainReady;
}

const ROWS = fieldType<readonly unknown[]>({
  expected: 'a list of at least one row',
  schema: arrayOf(schemaOf(TimetableRow), { minItems: 1, maxItems: MAX_ROWS }),
  normalise: (sent) => sent,
  rules: [ArrayNotEmpty()],
});

/** Kept so that the train can be given back as it came. */
export class AsSent {
  @IsOptional() @Described(FLAG) readonly emptyCommuterLineID?: true;
  /** `deleted` was true, and `cancelled` was not. */
  @IsOptional() @Described(FLAG) readonly onlyDeleted?: true;
  @IsOptional() @Described(arrayOf(COUNT)) readonly emptyCommercialTrack?: readonly number[];
  @IsOptional() @Described(arrayOf(COUNT)) readonly noCommercialStop?: readonly number[];
}

const AS_SENT = schemaOf(AsSent, 'What normalising hides. The lists are of row indexes.');
const CARRIES = described('By the lists in force when it was logged. Old events may lack it.', FLAG);
const LATEST = described('False for a version lower than the current one. Old events may lack it.', FLAG);

/** One version of a train run's timetable, with Digitraffic's field names. */
export class Timetable {
  @Is(TRAIN_NUMBER) readonly trainNumber!: string;
  @Is(DAY) readonly departureDate!: string;
  @IsOptional() @Is(ID) readonly version: number = 0;
  @IsOptional() @Is(TRUE_OR_FALSE) readonly cancelled: boolean = false;
  @IsOptional() @Is(WORD) readonly trainType?: string;
  @IsOptional() @Is(WORD) readonly trainCategory?: string;
  @IsOptional() @Is(WORD) readonly commuterLineID?: string;
  @IsOptional(DROPPABLE) @Is(ID) readonly operatorUICCode?: number;
  @IsOptional(DROPPABLE) @Is(WORD) readonly operatorShortCode?: string;
  @IsOptional(DROPPABLE) @Is(TRUE_OR_FALSE) readonly runningCurrently?: boolean;
  @IsOptional(DROPPABLE) @Is(WORD) readonly timetableType?: string;
  @IsOptional(DROPPABLE) @Is(TIME) readonly timetableAcceptanceDate?: string;
  /** Cancelled long before its day. `cancelled` is then true as well. */
  @IsOptional() @Is(TRUE_OR_FALSE) readonly deleted?: boolean;
  @Is(ROWS) readonly timeTableRows!: readonly TimetableRow[];
  @IsOptional() @Described(AS_SENT) readonly asSent?: AsSent;
  @IsOptional() @Described(CARRIES) readonly carriesPassengers?: boolean;
  @IsOptional() @Described(LATEST) readonly latest?: boolean;
}
