import type { ValidateByOptions, ValidationArguments } from 'class-validator';
import { quote } from './wording';

/** What a field may hold, and how it is normalised. */
export interface FieldType<T> {
  /** Ends the sentence "it must be …". */
  readonly expected: string;
  /** Undefined for a value that is blank or invalid. */
  read(value: unknown): T | undefined;
}

/** Senders leave a field out, or send null or empty text, and all mean the same. */
export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** For class-validator's `@ValidateBy`: ERR1 unless the field is there and valid. */
export function mandatory<Form>(type: FieldType<unknown>, where?: (form: Form) => string): ValidateByOptions {
  return {
    name: 'ERR1',
    validator: {
      validate: (value) => type.read(value) !== undefined,
      defaultMessage: (field) =>
        isBlank(field?.value)
          ? `is missing; it is mandatory${where ? ` ${where(field?.object as Form)}` : ''}`
          : complaint(type, field),
    },
  };
}

/** For class-validator's `@ValidateBy`: INVALID_FIELD unless the field is blank or valid. */
export function optional(type: FieldType<unknown>): ValidateByOptions {
  return {
    name: 'INVALID_FIELD',
    validator: {
      validate: (value) => isBlank(value) || type.read(value) !== undefined,
      defaultMessage: (field) => complaint(type, field),
    },
  };
}

function complaint(type: FieldType<unknown>, field?: ValidationArguments): string {
  return `is ${quote(field?.value)}; it must be ${type.expected}`;
}

// Longer than any valid value. Normalising a long run of combining marks takes quadratic time.
const MAX_TEXT_LENGTH = 1000;

/** Trimmed text. A whole number passes as its digits, as JSON senders often leave out the quotes. */
export function textOf(value: unknown): string | undefined {
  if (typeof value !== 'string') return Number.isSafeInteger(value) ? String(value) : undefined;
  const text = value.trim();
  return text === '' || text.length > MAX_TEXT_LENGTH ? undefined : text;
}

const PRINTABLE_ASCII = /^[ -~]*$/;
const UNPRINTABLE = /[\p{Cc}\p{Cs}]/u;

export function shortText(maxLength: number): FieldType<string> {
  return {
    expected: `one line of text, at most ${maxLength} characters`,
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

export function wholeNumber(min: number, max: number): FieldType<number> {
  return {
    expected: `a whole number from ${min} to ${max}`,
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
    read(value) {
      const text = textOf(value)?.toUpperCase();
      return choices.find((choice) => choice === text);
    },
  };
}

const TRUTH = oneOf('TRUE', 'FALSE');

export const TRUE_OR_FALSE: FieldType<boolean> = {
  expected: 'true or false',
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

/** The normalised value of a field that validation has found valid. */
export function valid<T>(type: FieldType<T>, value: unknown): T {
  const read = type.read(value);
  if (read === undefined) throw new Error(`${quote(value)} was not validated as ${type.expected}`);
  return read;
}
