import { IsBoolean, IsIn, IsInt, IsISO8601, IsObject, Matches, Max, MaxLength, Min } from 'class-validator';
import { parseDateTime, parseDay } from './date-time';
import { fieldType, type FieldType } from './dto';
import { isoTime } from './iso-time';
import {
  normaliseStationCode,
  normaliseTrack,
  normaliseTrainNumber,
  STATION_CODE_PATTERN,
  TRAIN_NUMBER_PATTERN,
  upperNfc,
} from './names';
import { FLAG, type Schema, sharedValue } from './schema';
import { textOf } from './values';

/** For `normalise`, where values are sent as text. */
export function asText(normalise: (text: string) => unknown, maxLength?: number): (sent: unknown) => unknown {
  return (sent) => {
    const text = textOf(sent, maxLength);
    return text === undefined ? undefined : normalise(text);
  };
}

/** The same type, with more said in its schema. */
export function withSchema<T>(type: FieldType<T>, more: Schema): FieldType<T> {
  return { ...type, schema: { ...more, ...type.schema } };
}

export function shortText(maxLength: number): FieldType<string> {
  return fieldType({
    expected: `one line of text, at most ${maxLength} characters`,
    schema: { type: 'string', minLength: 1, maxLength },
    normalise: asText((text) => text.normalize('NFC')),
    rules: [MaxLength(maxLength), Matches(/^[^\p{Cc}\p{Cs}]+$/u)],
  });
}

const toWhole = (sent: unknown): unknown =>
  typeof sent === 'string' && /^\+?\d+$/.test(sent.trim()) ? Number(sent) : sent;

export function wholeNumber(min: number, max = Number.MAX_SAFE_INTEGER): FieldType<number> {
  return fieldType({
    expected: `a whole number from ${min} to ${max}`,
    schema: { type: 'integer', minimum: min, ...(max < Number.MAX_SAFE_INTEGER && { maximum: max }) },
    normalise: toWhole,
    rules: [IsInt(), Min(min), Max(max)],
  });
}

export function oneOf<T extends string>(...choices: T[]): FieldType<T> {
  return fieldType({
    expected: `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`,
    schema: { enum: choices },
    normalise: asText(upperNfc),
    rules: [IsIn(choices)],
  });
}

/** An object inside a message. The kind's check goes on to its fields. */
export function nested(schema: Schema, expected = 'an object'): FieldType<object> {
  return fieldType({ expected, schema, normalise: (sent) => sent, rules: [IsObject()] });
}

const TRUTHS: Readonly<Record<string, boolean>> = { TRUE: true, FALSE: false };

export const TRUE_OR_FALSE = fieldType<boolean>({
  expected: 'true or false',
  schema: FLAG,
  normalise: (sent) => (typeof sent === 'string' ? TRUTHS[sent.trim().toUpperCase()] : sent),
  rules: [IsBoolean()],
});

export const STATION_CODE = fieldType<string>({
  expected: '1 to 4 letters, digits or _',
  schema: sharedValue('stationCode', {
    description: 'Upper-case letters, digits and _, in Unicode NFC.',
    type: 'string',
    pattern: '^[0-9A-Z_\\u00AA-\\uFFFF]{1,4}$',
  }),
  normalise: asText(normaliseStationCode),
  rules: [Matches(STATION_CODE_PATTERN)],
});

export const TRAIN_NUMBER = fieldType<string>({
  expected: '1 to 6 letters and digits',
  schema: sharedValue('trainNumber', {
    description: 'The platform writes it with no leading zeros.',
    type: 'string',
    pattern: TRAIN_NUMBER_PATTERN.source,
  }),
  normalise: asText(normaliseTrainNumber),
  rules: [Matches(TRAIN_NUMBER_PATTERN)],
});

const NATIONAL_CODE = wholeNumber(0, 99_999);

/** The country's two digits are dropped: `1000010` is station 10. */
export const UIC_CODE = fieldType<number>({
  ...NATIONAL_CODE,
  expected: "1 to 5 digits, or 7 with the country's prefix",
  schema: sharedValue('uicCode', NATIONAL_CODE.schema),
  normalise(sent) {
    const code = toWhole(textOf(sent)?.replace(/^(\d\d)[ -]/, '$1'));
    return typeof code === 'number' && code >= 1e6 && code < 1e7 ? code % 1e5 : toWhole(sent);
  },
});

/** A track as its sender spells it. */
export const TRACK_NAME: FieldType<string> = {
  ...shortText(32),
  schema: sharedValue('track', {
    description: 'A commercial track, as shown to passengers.',
    ...shortText(32).schema,
  }),
};

export const TRACK = fieldType<string>({ ...TRACK_NAME, normalise: asText(normaliseTrack) });

/** A name or a code from another system's vocabulary. */
export const WORD = shortText(40);

export const DAY = fieldType<string>({
  expected: 'a date such as 2020-07-15, or an XML dateTime',
  schema: sharedValue('day', { description: 'A Helsinki day.', type: 'string', format: 'date' }),
  normalise: asText(parseDay),
  rules: [IsISO8601()],
});

/** UTC, as `Date#toISOString` writes it. In the repeated autumn hour it is the earlier reading. */
export const TIME = fieldType<string>({
  expected: 'an XML dateTime such as 2020-07-15T03:53:10Z',
  schema: sharedValue('time', {
    description: 'With a zone. The platform writes UTC, with milliseconds.',
    type: 'string',
    format: 'date-time',
  }),
  normalise: asText((text) => {
    const time = parseDateTime(text);
    return time && isoTime(time.at);
  }),
  rules: [IsISO8601()],
});
