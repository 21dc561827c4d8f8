import { quote } from '@kulkutie/basics';
import type { Format } from './formats';
import { IsOptional, ValidateBy, type ValidationArguments } from 'class-validator';

const FORMATS = new Map<object, Map<string, Format>>();

export function complaintAbout(value: unknown, format: Format): string {
  const found =
    value === undefined ? 'missing' : Array.isArray(value) && value.length === 0 ? 'empty' : quote(value);
  return `is ${found}; it must be ${format.expected}`;
}

function field(format: Format, code: string): PropertyDecorator {
  const constraint = ValidateBy(
    { name: 'hasFormat', validator: { validate: (value) => format.read(value) !== undefined } },
    { context: { code }, message: ({ value }: ValidationArguments) => complaintAbout(value, format) },
  );
  return (prototype, key) => {
    FORMATS.set(prototype, (FORMATS.get(prototype) ?? new Map<string, Format>()).set(String(key), format));
    constraint(prototype, key);
  };
}

export const Mandatory = (format: Format): PropertyDecorator => field(format, 'ERR1');

export const Optional =
  (format: Format): PropertyDecorator =>
  (prototype, key) => {
    IsOptional()(prototype, key);
    field(format, 'INVALID_FIELD')(prototype, key);
  };

/** An object's declared fields, in the order of their declaration. */
export function formatsOf(instance: object): ReadonlyMap<string, Format> {
  return FORMATS.get(Object.getPrototypeOf(instance) as object) ?? new Map();
}
