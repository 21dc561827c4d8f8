import { nearestReading, parseDateTime, parseDay } from './date-time';
import { isoTime } from './iso-time';
import { type FieldType, fromText, shortText, textOf, wholeNumber } from './field-type';
import {
  isStationCode,
  isTrainNumber,
  normaliseStationCode,
  normaliseTrack,
  normaliseTrainNumber,
} from './names';
import { sharedValue } from './schema';

export const STATION_CODE = fromText(
  '1 to 4 letters, digits or _',
  sharedValue('stationCode', {
    description: 'Upper-case letters, digits and _, in Unicode NFC.',
    type: 'string',
    pattern: '^[0-9A-Z_\\u00AA-\\uFFFF]{1,4}$',
  }),
  (text) => {
    const code = normaliseStationCode(text);
    return isStationCode(code) ? code : undefined;
  },
);

export const TRAIN_NUMBER = fromText(
  '1 to 6 letters and digits',
  sharedValue('trainNumber', {
    description: 'The platform writes it with no leading zeros.',
    type: 'string',
    pattern: '^[0-9A-ZÅÄÖ]{1,6}$',
  }),
  (text) => {
    const number = normaliseTrainNumber(text);
    return isTrainNumber(number) ? number : undefined;
  },
);

const [NATIONAL_CODE, INTERNATIONAL_CODE] = [wholeNumber(0, 99_999), wholeNumber(1_000_000, 9_999_999)];

/** The country's two digits are dropped: `1000010` is station 10. */
export const UIC_CODE: FieldType<number> = {
  expected: "1 to 5 digits, or 7 with the country's prefix",
  schema: sharedValue('uicCode', NATIONAL_CODE.schema),
  read(value) {
    const code =
      NATIONAL_CODE.read(value) ?? INTERNATIONAL_CODE.read(textOf(value)?.replace(/^(\d\d)[ -]/, '$1'));
    return code === undefined ? undefined : code % 100_000;
  },
};

/** A track as its sender spells it. */
export const TRACK_NAME: FieldType<string> = {
  ...shortText(32),
  schema: sharedValue('track', {
    description: 'A commercial track, as shown to passengers.',
    ...shortText(32).schema,
  }),
};

export const TRACK = fromText(TRACK_NAME.expected, TRACK_NAME.schema, (text) =>
  TRACK_NAME.read(normaliseTrack(text)),
);

/** A name or a code from another system's vocabulary. */
export const WORD = shortText(40);

export const DAY = fromText(
  'a date such as 2020-07-15, or an XML dateTime',
  sharedValue('day', { description: 'A Helsinki day.', type: 'string', format: 'date' }),
  parseDay,
);

/** In the repeated autumn hour this reads as the earlier instant, with the later as its other reading. */
export const DATE_TIME = fromText(
  'an XML dateTime such as 2020-07-15T03:53:10Z',
  sharedValue('time', {
    description: 'With a zone. The platform writes UTC, with milliseconds.',
    type: 'string',
    format: 'date-time',
  }),
  parseDateTime,
);

/** UTC, as `Date#toISOString` writes it. */
export const TIME: FieldType<string> = {
  ...DATE_TIME,
  read(value, reading) {
    const time = DATE_TIME.read(value);
    return time && isoTime(nearestReading(time, reading?.near ?? -Infinity).at);
  },
};
