import type { Fault } from './fault';
import { FLAG, type Schema } from './schema';

/** What a field may hold, how it is normalised, and how that is published. */
export interface FieldType<T> {
  /** Ends the sentence "it must be …". */
  readonly expected: string;
  /** Of the value as it is stored. */
  readonly schema: Schema;
  /** Undefined for a value that is blank or invalid. Few types need to know where it stands. */
  read(value: unknown, reading?: Reading): T | undefined;
}

/** Where an object stands in its message, and the faults found so far. */
export interface Reading {
  readonly path: string;
  readonly errors: Fault[];
  readonly warnings: Fault[];
  /** Fields that are mandatory just here, each with the end of the sentence "it is mandatory …". */
  readonly mandatory?: Readonly<Record<string, string | undefined>>;
  /** The instant that settles a time with no zone in the repeated autumn hour. */
  readonly near?: number;
}

/** Senders leave a field out, or send null or empty text, and all mean the same. */
export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

// Longer than any valid value. Normalising a long run of combining marks takes quadratic time.
const MAX_TEXT_LENGTH = 1000;

/** Trimmed text. A whole number passes as its digits, as JSON senders often leave out the quotes. */
export function textOf(value: unknown): string | undefined {
  if (typeof value !== 'string') return Number.isSafeInteger(value) ? String(value) : undefined;
  const text = value.trim();
  return text === '' || text.length > MAX_TEXT_LENGTH ? undefined : text;
}

/** A type whose values are sent as text. */
export function fromText<T>(
  expected: string,
  schema: Schema,
  read: (text: string) => T | undefined,
): FieldType<T> {
  return {
    expected,
    schema,
    read(value) {
      const text = textOf(value);
      return text === undefined ? undefined : read(text);
    },
  };
}

/** The same type, with more said in its schema. */
export function withSchema<T>(type: FieldType<T>, more: Schema): FieldType<T> {
  return { ...type, schema: { ...more, ...type.schema } };
}

const PRINTABLE_ASCII = /^[ -~]*$/;
const UNPRINTABLE = /[\p{Cc}\p{Cs}]/u;

export function shortText(maxLength: number): FieldType<string> {
  return {
    expected: `one line of text, at most ${maxLength} characters`,
    schema: { type: 'string', minLength: 1, maxLength },
    read(value) {
      let text = textOf(value);
      if (text === undefined) return undefined;
      if (!PRINTABLE_ASCII.test(text)) {
        if (UNPRINTABLE.test(text)) return undefined;
        text = text.normalize('NFC');
      }
      return text.length <= maxLength ? text : undefined;
    },
  };
}

export function wholeNumber(min: number, max = Number.MAX_SAFE_INTEGER): FieldType<number> {
  return {
    expected: `a whole number from ${min} to ${max}`,
    schema: { type: 'integer', minimum: min, ...(max < Number.MAX_SAFE_INTEGER && { maximum: max }) },
    read(value) {
      const number = typeof value === 'string' && /^\+?\d+$/.test(value.trim()) ? Number(value) : value;
      const fits = typeof number === 'number' && Number.isInteger(number) && number >= min && number <= max;
      return fits ? number : undefined;
    },
  };
}

export function oneOf<T extends string>(...choices: T[]): FieldType<T> {
  return {
    expected: `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`,
    schema: { enum: choices },
    read(value) {
      const text = textOf(value)?.toUpperCase();
      return choices.find((choice) => choice === text);
    },
  };
}

const TRUTH = oneOf('TRUE', 'FALSE');

export const TRUE_OR_FALSE: FieldType<boolean> = {
  expected: 'true or false',
  schema: FLAG,
  read(value) {
    if (typeof value === 'boolean') return value;
    const word = TRUTH.read(value);
    return word && word === 'TRUE';
  },
};

/** The same fields in the same order, without those that are undefined. */
export function withoutAbsent<T extends object>(fields: T): T {
  const present: Partial<T> = {};
  for (const key in fields) if (fields[key] !== undefined) present[key] = fields[key];
  return present as T;
}
