import {
  arrayOf,
  COUNT,
  DATE_TIME,
  type DateTime,
  DAY,
  described,
  type FieldType,
  FLAG,
  Mandatory,
  objectOf,
  oneOf,
  Optional,
  type Schema,
  schemaOf,
  STATION_CODE,
  TRACK_NAME,
  TRAIN_NUMBER,
  TRUE_OR_FALSE,
  UIC_CODE,
  wholeNumber,
  WORD,
} from '@kulkutie/basics';
import { RowExtras, TrainExtras } from './extras';

/** Several times the longest real timetable, and small enough for one NATS message. */
export const MAX_ROWS = 2000;

export class RowFields {
  @Mandatory(STATION_CODE) stationShortCode!: string;
  @Optional(UIC_CODE) stationUICCode?: number;
  @Mandatory(oneOf('ARRIVAL', 'DEPARTURE')) type!: 'ARRIVAL' | 'DEPARTURE';
  @Mandatory(DATE_TIME) scheduledTime!: DateTime;
  @Optional(TRUE_OR_FALSE, { otherwise: false }) commercialStop!: boolean;
  @Optional(TRACK_NAME) commercialTrack?: string;
  @Optional(TRUE_OR_FALSE, { otherwise: false }) cancelled!: boolean;
}

const ROWS: FieldType<unknown[]> = {
  expected: 'a list of at least one row',
  schema: arrayOf(schemaOf(RowFields, RowExtras), { minItems: 1, maxItems: MAX_ROWS }),
  read: (value) => (Array.isArray(value) && value.length > 0 ? value : undefined),
};

/** The fields of Digitraffic's train that belong to the plan. A fault in one rejects the train. */
export class TimetableFields {
  @Mandatory(TRAIN_NUMBER) trainNumber!: string;
  @Mandatory(DAY) departureDate!: string;
  @Optional(wholeNumber(0), { otherwise: 0 }) version!: number;
  @Optional(TRUE_OR_FALSE, { otherwise: false }) cancelled!: boolean;
  @Optional(TRUE_OR_FALSE) deleted?: boolean;
  @Optional(WORD) trainType?: string;
  @Optional(WORD) trainCategory?: string;
  @Optional(WORD) commuterLineID?: string;
  @Mandatory(ROWS) timeTableRows!: unknown[];
}

const AS_SENT = objectOf({
  'emptyCommuterLineID?': FLAG,
  'onlyDeleted?': FLAG,
  'emptyCommercialTrack?': arrayOf(COUNT),
  'noCommercialStop?': arrayOf(COUNT),
});

export const TIMETABLE_SCHEMA: Schema = {
  description:
    "One version of a train run's timetable, as a destination gets it. The names are those of Digitraffic's /trains.",
  ...objectOf(
    {
      'asSent?': described('What normalising hides. The lists are of row indexes.', AS_SENT),
      'latest?': described(
        'False for a version lower than the current one. Absent in what 0.1.0 logged.',
        FLAG,
      ),
      'carriesPassengers?': described(
        'By the lists in force when it was logged. Absent in what 0.1.0 logged.',
        FLAG,
      ),
    },
    schemaOf(TimetableFields, TrainExtras),
  ),
};
