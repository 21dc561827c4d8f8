import {
  arrayOf,
  contentsOf,
  COUNT,
  described,
  type FieldType,
  isRecord,
  oneOf,
  parseDateTime,
  type Schema,
  sharedValue,
  TEXT,
  TIME,
} from '@kulkutie/basics';
import type { NotificationKind } from '../notification';
import { parseNotificationId } from '../notification-id';

/** Of any length, as a description can be long. */
function textual<T>(expected: string, schema: Schema, read: (text: string) => T | undefined): FieldType<T> {
  const isText = (value: unknown): boolean => typeof value === 'string' || Number.isSafeInteger(value);
  return { expected, schema, read: (value) => (isText(value) ? read(String(value).trim()) : undefined) };
}

function numeric(expected: string, schema: Schema, test: (number: number) => boolean): FieldType<number> {
  const read = (value: unknown): number | undefined => {
    const isDigits = typeof value === 'string' && /^\s*\d+([.,]\d+)?\s*$/.test(value);
    const number = isDigits ? Number(value.replace(',', '.')) : value;
    return typeof number === 'number' && Number.isFinite(number) && test(number) ? number : undefined;
  };
  return { expected, schema, read };
}

/** A converter from XML writes a list as `{"location": […]}`, and a list of one as `{"location": {…}}`. */
export function list(itemSchema: Schema, atLeastOne?: string): FieldType<unknown[]> {
  return {
    expected: atLeastOne ? `a list of at least one ${atLeastOne}` : 'a list',
    schema: arrayOf(itemSchema, atLeastOne ? { minItems: 1 } : {}),
    read(value) {
      const [inner, ...others] = isRecord(value) ? contentsOf(value).map(([, member]) => member) : [];
      const items = isRecord(inner) ? [inner] : inner;
      const found = Array.isArray(items) && others.length === 0 ? items : value;
      return Array.isArray(found) && (!atLeastOne || found.length > 0) ? found : undefined;
    },
  };
}

export function object(schema: Schema = {}): FieldType<object> {
  return { expected: 'an object', schema, read: (value) => (isRecord(value) ? value : undefined) };
}

export const text = textual('text', TEXT, (value) => value);
export const wholeNumber = numeric(
  'a whole number, 0 or more',
  COUNT,
  (n) => Number.isSafeInteger(n) && n >= 0,
);
export const positiveNumber = numeric(
  'a number above 0',
  { type: 'number', exclusiveMinimum: 0 },
  (n) => n > 0,
);

export const dateTime: FieldType<string> = {
  ...TIME,
  read(value) {
    const iso = TIME.read(value);
    // A zone can carry a time out of the years that may be sent.
    return iso !== undefined && parseDateTime(iso) ? iso : undefined;
  },
};

export const timeOfDay = textual(
  'a time of day such as "09:25"',
  described('Helsinki time, HH:MM:SS.', TEXT),
  (value) => {
    const [, hour, minute, second] =
      /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?$/.exec(value) ?? [];
    return hour === undefined ? undefined : `${hour.padStart(2, '0')}:${minute}:${second ?? '00'}`;
  },
);

const DURATION = /^P(?=.)(\d+Y)?(\d+M)?(\d+W)?(\d+D)?(T(?=.)(\d+H)?(\d+M)?(\d+(\.\d+)?S)?)?$/;

/** A number is seconds, which is how Java writes a duration unless it is told otherwise. */
export const duration = textual(
  'a duration such as "PT30M"',
  described('ISO 8601, such as PT30M.', TEXT),
  (value) => DURATION.exec(/^\d+$/.test(value) ? `PT${value}S` : value.toUpperCase())?.at(0),
);

export function choice<T extends string>(
  choices: readonly T[],
  inRuma: Readonly<Record<string, T>>,
): FieldType<T> {
  const ours = oneOf(...choices);
  const translations = new Map(Object.entries(inRuma));
  return textual(
    ours.expected,
    ours.schema,
    (value) => translations.get(value.toUpperCase()) ?? ours.read(value),
  );
}

export const NOTIFICATION_ID = sharedValue('notificationId', {
  type: 'string',
  pattern: String.raw`^1\.2\.246\.586\.7\.[12]\.[0-9]+$`,
});

export function notificationId(kind: NotificationKind): FieldType<string> {
  const expected = kind === 'trackwork' ? 'a track work ID' : 'a restriction ID';
  return textual(`${expected} such as "${parseNotificationId('123', kind)}"`, NOTIFICATION_ID, (id) =>
    parseNotificationId(id, kind),
  );
}

/** An advance notification's ID has the same three spellings as an element's. */
export const advanceNotificationId = textual('text', TEXT, (value) =>
  value === '' ? undefined : value.replace(/^(1\.2\.246|x\.x\.xxx)\.LIVI\.ETJ2\./i, '1.2.246.586.2.'),
);

const KILOMETRES = /^\((.{1,40})\) ?(-?\d{1,6})\+(\d{1,6}) ?> ?(-?\d{1,6})\+(\d{1,6})$/;

interface RumaKilometres {
  readonly ratanumero?: unknown;
  readonly alku?: { readonly ratakm?: unknown; readonly etaisyys?: unknown } | null;
  readonly loppu?: RumaKilometres['alku'];
}

function kilometresAsText({ ratanumero, alku, loppu }: RumaKilometres): string {
  const parts = [ratanumero, alku?.ratakm, alku?.etaisyys, loppu?.ratakm, loppu?.etaisyys].map((part) =>
    text.read(part),
  );
  return parts.includes(undefined) ? '' : `(${parts[0]}) ${parts[1]}+${parts[2]} > ${parts[3]}+${parts[4]}`;
}

export const kilometreRange: FieldType<string> = {
  expected: 'like "(003) 187+0127 > 187+0683", or have ratanumero, alku and loppu',
  schema: described('Such as (003) 187+0127 > 187+0683.', TEXT),
  read(value) {
    const written = isRecord(value) ? kilometresAsText(value) : typeof value === 'string' ? value.trim() : '';
    const [, line, ...numbers] = KILOMETRES.exec(written) ?? [];
    const point = (at: number): string =>
      `${Number(numbers[at])}+${String(Number(numbers[at + 1])).padStart(4, '0')}`;
    return line === undefined ? undefined : `(${line}) ${point(0)} > ${point(2)}`;
  },
};
