import { contentsOf, isRecord, parseDateTime, parseDay } from '@kulkutie/basics';
import { ELEMENT_ID_FORM, normaliseElementId } from '../../element/element-id';
import type { NotificationKind } from '../notification';
import { parseNotificationId } from '../notification-id';
import { arrayNotEmpty, isArray, isBoolean, isIn, isObject, isString } from 'class-validator';

/** What a field may hold. */
export interface Format {
  /** Completes "it must be …". */
  readonly expected: string;
  /** The normalised value, or undefined if the value is not of this format. */
  readonly read: (value: unknown) => unknown;
}

function textual(expected: string, read: (text: string) => unknown): Format {
  const isText = (value: unknown): boolean => isString(value) || Number.isSafeInteger(value);
  return { expected, read: (value) => (isText(value) ? read(String(value).trim()) : undefined) };
}

function numeric(expected: string, test: (number: number) => boolean): Format {
  const read = (value: unknown): number | undefined => {
    const number =
      isString(value) && /^\s*\d+([.,]\d+)?\s*$/.test(value) ? Number(value.replace(',', '.')) : value;
    return typeof number === 'number' && Number.isFinite(number) && test(number) ? number : undefined;
  };
  return { expected, read };
}

const when = (expected: string, test: (value: unknown) => boolean): Format => ({
  expected,
  read: (value) => (test(value) ? value : undefined),
});

/** A converter from XML writes a list as `{"location": […]}`, and a list of one as `{"location": {…}}`. */
function listWhere(expected: string, test: (value: unknown) => boolean): Format {
  const read = (value: unknown): unknown => {
    const [inner, ...others] = isRecord(value) ? contentsOf(value).map(([, member]) => member) : [];
    const items = isRecord(inner) ? [inner] : inner;
    const list = isArray(items) && others.length === 0 ? items : value;
    return test(list) ? list : undefined;
  };
  return { expected, read };
}

export const text = textual('text', (value) => value);
export const wholeNumber = numeric('a whole number, 0 or more', (n) => Number.isSafeInteger(n) && n >= 0);
export const positiveNumber = numeric('a number above 0', (n) => n > 0);
export const object = when('an object', isObject);
export const list = listWhere('a list', isArray);
export const listOf = (thing: string): Format => listWhere(`a list of at least one ${thing}`, arrayNotEmpty);
export const elementId = textual(ELEMENT_ID_FORM, normaliseElementId);
export const day = textual('a date such as "2025-02-10"', parseDay);

export const flag: Format = {
  expected: 'true or false',
  read: (value) =>
    isBoolean(value)
      ? value
      : [true, false].find((each) => isString(value) && value.trim().toLowerCase() === String(each)),
};

export const dateTime = textual('a date and time such as "2025-02-10T08:30:00Z"', (value) => {
  const at = parseDateTime(value)?.at;
  const iso = at === undefined ? undefined : new Date(at).toISOString();
  // A zone can carry a time out of the years that may be sent.
  return iso !== undefined && parseDateTime(iso) ? iso : undefined;
});

export const timeOfDay = textual('a time of day such as "09:25"', (value) => {
  const [, hour, minute, second] =
    /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?$/.exec(value) ?? [];
  return hour === undefined ? undefined : `${hour.padStart(2, '0')}:${minute}:${second ?? '00'}`;
});

const DURATION = /^P(?=.)(\d+Y)?(\d+M)?(\d+W)?(\d+D)?(T(?=.)(\d+H)?(\d+M)?(\d+(\.\d+)?S)?)?$/;

/** A number is seconds, which is how Java writes a duration unless it is told otherwise. */
export const duration = textual('a duration such as "PT30M"', (value) =>
  DURATION.exec(/^\d+$/.test(value) ? `PT${value}S` : value.toUpperCase())?.at(0),
);

export function oneOf(choices: readonly string[], inRuma: Readonly<Record<string, string>> = {}): Format {
  const translations = new Map(Object.entries(inRuma));
  return textual(`one of ${choices.join(', ')}`, (value) => {
    const choice = translations.get(value.toUpperCase()) ?? value.toUpperCase();
    return isIn(choice, choices) ? choice : undefined;
  });
}

export function notificationId(kind: NotificationKind): Format {
  const expected = kind === 'trackwork' ? 'a track work ID' : 'a restriction ID';
  return textual(`${expected} such as "${parseNotificationId('123', kind)}"`, (id) =>
    parseNotificationId(id, kind),
  );
}

/** An advance notification's ID has the same three spellings as an element's. */
export const advanceNotificationId = textual('text', (value) =>
  value === '' ? undefined : value.replace(/^(1\.2\.246|x\.x\.xxx)\.LIVI\.ETJ2\./i, '1.2.246.586.2.'),
);

const KILOMETRES = /^\((.{1,40})\) ?(-?\d{1,6})\+(\d{1,6}) ?> ?(-?\d{1,6})\+(\d{1,6})$/;

interface RumaKilometres {
  readonly ratanumero?: unknown;
  readonly alku?: { readonly ratakm?: unknown; readonly etaisyys?: unknown } | null;
  readonly loppu?: RumaKilometres['alku'];
}

function kilometresAsText({ ratanumero, alku, loppu }: RumaKilometres): string {
  const parts = [ratanumero, alku?.ratakm, alku?.etaisyys, loppu?.ratakm, loppu?.etaisyys].map(text.read);
  return parts.includes(undefined) ? '' : `(${parts[0]}) ${parts[1]}+${parts[2]} > ${parts[3]}+${parts[4]}`;
}

export const kilometreRange: Format = {
  expected: 'like "(003) 187+0127 > 187+0683", or have ratanumero, alku and loppu',
  read(value) {
    const written = isObject(value) ? kilometresAsText(value) : isString(value) ? value.trim() : '';
    const [, line, ...numbers] = KILOMETRES.exec(written) ?? [];
    const point = (at: number): string =>
      `${Number(numbers[at])}+${String(Number(numbers[at + 1])).padStart(4, '0')}`;
    return line === undefined ? undefined : `(${line}) ${point(0)} > ${point(2)}`;
  },
};
