import {
  arrayOf,
  Droppable,
  type FieldType,
  isRecord,
  pathOf,
  readFields,
  schemaOf,
  TIME,
  TRUE_OR_FALSE,
  unwrapList,
  WHOLE,
  wholeNumber,
  WORD,
} from '@kulkutie/basics';

// What a train tells beside its plan, which is worth having without any of it.

const ID = wholeNumber(0);

const MINUTES: FieldType<number> = {
  expected: 'a whole number of minutes',
  schema: WHOLE,
  read(value) {
    const number = typeof value === 'string' ? Number(value) : value;
    return typeof number === 'number' && Number.isSafeInteger(number) ? number : undefined;
  },
};

/** Why a train was late at a row, in Digitraffic's codes. */
export class Cause {
  @Droppable(WORD) readonly categoryCode?: string;
  @Droppable(ID) readonly categoryCodeId?: number;
  @Droppable(WORD) readonly detailedCategoryCode?: string;
  @Droppable(ID) readonly detailedCategoryCodeId?: number;
  @Droppable(WORD) readonly thirdCategoryCode?: string;
  @Droppable(ID) readonly thirdCategoryCodeId?: number;
}

const CAUSES: FieldType<readonly Cause[]> = {
  expected: 'a list of causes',
  schema: arrayOf(schemaOf(Cause)),
  read(value, reading) {
    const causes = unwrapList(value, (cause) => 'categoryCode' in cause);
    if (!reading || !causes.every(isRecord)) return undefined;
    const path = pathOf(reading.path, 'causes');
    return causes.map((cause, index) => readFields(Cause, cause, { ...reading, path: pathOf(path, index) }));
  },
};

/** The driver's notice that the train is ready to leave. */
export class TrainReady {
  @Droppable(WORD) readonly source?: string;
  @Droppable(TRUE_OR_FALSE) readonly accepted?: boolean;
  @Droppable(TIME) readonly timestamp?: string;
}

const READY: FieldType<TrainReady> = {
  expected: 'an object with source, accepted and timestamp',
  schema: schemaOf(TrainReady),
  read: (value, reading) =>
    reading && isRecord(value)
      ? readFields(TrainReady, value, { ...reading, path: pathOf(reading.path, 'trainReady') })
      : undefined,
};

export class RowExtras {
  @Droppable(WORD) readonly countryCode?: string;
  @Droppable(TRUE_OR_FALSE) readonly trainStopping?: boolean;
  @Droppable(TIME) readonly liveEstimateTime?: string;
  @Droppable(WORD) readonly estimateSource?: string;
  /** The train is late, and nobody can say by how much. */
  @Droppable(TRUE_OR_FALSE) readonly unknownDelay?: boolean;
  /** `commercialTrack` is not to be shown. */
  @Droppable(TRUE_OR_FALSE) readonly unknownTrack?: boolean;
  @Droppable(TIME) readonly actualTime?: string;
  @Droppable(MINUTES) readonly differenceInMinutes?: number;
  @Droppable(WORD) readonly stopSector?: string;
  @Droppable(CAUSES) readonly causes?: readonly Cause[];
  @Droppable(READY) readonly trainReady?: TrainReady;
}

export class TrainExtras {
  @Droppable(ID) readonly operatorUICCode?: number;
  @Droppable(WORD) readonly operatorShortCode?: string;
  @Droppable(TRUE_OR_FALSE) readonly runningCurrently?: boolean;
  @Droppable(WORD) readonly timetableType?: string;
  @Droppable(TIME) readonly timetableAcceptanceDate?: string;
  /** Cancelled long before its day. `cancelled` is then true as well. */
  @Droppable(TRUE_OR_FALSE) readonly deleted?: boolean;
}
