import { applyDecorators } from '@nestjs/common';
import { ApiProperty, type ApiPropertyOptions } from '@nestjs/swagger';
import { Transform } from 'class-transformer';
import { IsArray, IsIn, IsInt, IsOptional, IsString, MaxLength, ValidateBy } from 'class-validator';
import { TEXT } from '@kulkutie/api-types';
import {
  asText,
  DAY,
  DAY_FORMS,
  fieldType,
  type FieldType,
  Is,
  MOMENT_FORMS,
  parseMoment,
  parseTypedDay,
  referentOf,
  TRUE_OR_FALSE,
  wholeNumber,
} from '@kulkutie/basics';
import { parseNotificationId } from '@kulkutie/kinds';
import { Refusal } from './problem';

type Decorator<T> = ReturnType<typeof Is<T>>;

export function InPath<T>(type: FieldType<T>, description = `It must be ${type.expected}.`): Decorator<T> {
  const { pattern, ...schema } = referentOf(type.schema);
  const refuseRepeated = Transform(({ key, value }) => {
    if (Array.isArray(value) && !schema.items) throw new Refusal(400, `${key} is given more than once`);
    return value;
  });
  const options = { ...schema, description } as ApiPropertyOptions;
  return applyDecorators(refuseRepeated, Is(type) as PropertyDecorator, ApiProperty(options));
}

export function InQuery<T>(type: FieldType<T>, description: string): Decorator<T> {
  const inPath = InPath(type, description) as PropertyDecorator;
  return applyDecorators(inPath, IsOptional(), ApiProperty({ required: false }));
}

export function NotBefore(start: string): PropertyDecorator {
  return ValidateBy({
    name: 'notBefore',
    validator: {
      validate: (end: number, to) => !(end < (Reflect.get(to?.object ?? {}, start) as number)),
      defaultMessage: () => `$property is before ${start}`,
    },
  });
}

export const MAX_LIMIT = 2500;
export const MAX_TEXT = 256;
export const LIMIT = wholeNumber(1, MAX_LIMIT);
export const COUNT = wholeNumber(0);

export const ANY_TEXT = fieldType<string>({
  expected: `at most ${MAX_TEXT} characters`,
  schema: TEXT,
  normalise: String,
  rules: [MaxLength(MAX_TEXT)],
});

export const FLAG = fieldType<boolean>({
  ...TRUE_OR_FALSE,
  normalise: (sent) => (sent === '1' || sent === '0' ? sent === '1' : TRUE_OR_FALSE.normalise(sent)),
});

export const DATE = fieldType<string>({ ...DAY, expected: DAY_FORMS, normalise: asText(parseTypedDay) });

/** Milliseconds since 1970. A date alone stands for that edge of the day. */
const moment = (edge: 'start' | 'end'): FieldType<number> =>
  fieldType({
    expected: MOMENT_FORMS,
    schema: TEXT,
    normalise: (sent) => (typeof sent === 'string' ? parseMoment(sent, edge) : sent),
    rules: [IsInt()],
  });
export const START = moment('start');
export const END = moment('end');

export const NOTIFICATION = fieldType<string>({
  expected: "a notification's ID, RT123 or LR123",
  schema: TEXT,
  normalise: asText(parseNotificationId),
  rules: [IsString()],
});

export const oneOf = <T extends string>(choices: readonly T[]): FieldType<T> =>
  fieldType({
    expected: `one of ${choices.join(', ')}`,
    schema: { ...TEXT, enum: choices },
    normalise: asText((text) => choices.find((choice) => choice.toLowerCase() === text.toLowerCase())),
    rules: [IsIn(choices)],
  });

export const listOf = (item: FieldType<string>): FieldType<string[]> =>
  fieldType({
    expected: `a list with commas between, each ${item.expected}`,
    schema: { type: 'array', items: item.schema },
    normalise(sent) {
      const items = String(sent)
        .split(',')
        .filter(Boolean)
        .map((text) => item.read(text.trim()));
      return items.includes(undefined) ? undefined : items;
    },
    rules: [IsArray()],
  });
