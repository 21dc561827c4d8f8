import {
  DATE_TIME,
  type Fault,
  fault,
  type FieldType,
  isBlank,
  isRecord,
  MAX_FAULTS,
  nearestReading,
  pathOf,
  quote,
  TRUE_OR_FALSE,
  unwrapList,
  wholeNumber,
} from '@kulkutie/basics';
import type { Cause, RowExtras, TrainExtras, TrainReady } from './timetable';
import { WORD } from './timetable-form';

type Fields = Readonly<Record<string, unknown>>;

/** Where an object stands in its train. */
export interface Place {
  readonly path: string;
  /** The instant that settles a time with no zone in the repeated autumn hour. */
  readonly near: number;
  readonly warnings: Fault[];
}

interface Extra<T> extends Pick<FieldType<T>, 'expected'> {
  read(value: unknown, place: Place, name: string): T | undefined;
}

type Extras<T> = { readonly [Name in keyof T]-?: Extra<NonNullable<T[Name]>> };

const ID = wholeNumber(0, Number.MAX_SAFE_INTEGER);

const MINUTES: Extra<number> = {
  expected: 'a whole number of minutes',
  read(value) {
    const number = typeof value === 'string' ? Number(value) : value;
    return typeof number === 'number' && Number.isSafeInteger(number) ? number : undefined;
  },
};

const TIME: Extra<string> = {
  expected: DATE_TIME.expected,
  read(value, { near }) {
    const time = DATE_TIME.read(value);
    return time && new Date(nearestReading(time, near).at).toISOString();
  },
};

const CAUSE: Extras<Cause> = {
  categoryCode: WORD,
  categoryCodeId: ID,
  detailedCategoryCode: WORD,
  detailedCategoryCodeId: ID,
  thirdCategoryCode: WORD,
  thirdCategoryCodeId: ID,
};

const CAUSES: Extra<Cause[]> = {
  expected: 'a list of causes',
  read(value, place, name) {
    const causes = unwrapList(value, (cause) => 'categoryCode' in cause);
    if (!causes.every(isRecord)) return undefined;
    const path = pathOf(place.path, name);
    return causes.map((cause, index) => readAll(CAUSE, cause, { ...place, path: pathOf(path, index) }));
  },
};

const READY: Extras<TrainReady> = { source: WORD, accepted: TRUE_OR_FALSE, timestamp: TIME };

const ROW: Extras<RowExtras> = {
  countryCode: WORD,
  trainStopping: TRUE_OR_FALSE,
  liveEstimateTime: TIME,
  estimateSource: WORD,
  unknownDelay: TRUE_OR_FALSE,
  unknownTrack: TRUE_OR_FALSE,
  actualTime: TIME,
  differenceInMinutes: MINUTES,
  stopSector: WORD,
  causes: CAUSES,
  trainReady: {
    expected: 'an object with source, accepted and timestamp',
    read: (value, place, name) =>
      isRecord(value) ? readAll(READY, value, { ...place, path: pathOf(place.path, name) }) : undefined,
  },
};

const TRAIN: Extras<TrainExtras> = {
  operatorUICCode: ID,
  operatorShortCode: WORD,
  runningCurrently: TRUE_OR_FALSE,
  timetableType: WORD,
  timetableAcceptanceDate: TIME,
  deleted: TRUE_OR_FALSE,
};

export const rowExtrasOf = (row: Fields, place: Place): RowExtras => readAll(ROW, row, place);
export const trainExtrasOf = (train: Fields, place: Place): TrainExtras => readAll(TRAIN, train, place);

/** A plan is worth having without its extras, so a faulty one is left out with a warning. */
function readAll<T>(extras: Extras<T>, raw: Fields, place: Place): T {
  const read: Partial<T> = {};
  for (const name in extras) {
    const sent = raw[name];
    if (isBlank(sent)) continue;
    const value = extras[name].read(sent, place, name);
    if (value !== undefined) read[name] = value;
    else if (place.warnings.length <= MAX_FAULTS) {
      const complaint = `is ${quote(sent)}, and was left out; it must be ${extras[name].expected}`;
      place.warnings.push(fault('DROPPED_FIELD', pathOf(place.path, name), complaint));
    }
  }
  return read as T;
}
