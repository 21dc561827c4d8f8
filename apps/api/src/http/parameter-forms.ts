import { applyDecorators } from '@nestjs/common';
import { ApiProperty, type ApiPropertyOptions, ApiPropertyOptional } from '@nestjs/swagger';
import { Transform } from 'class-transformer';
import { IsBoolean, IsIn, IsInt, IsOptional, Max, MaxLength, Min, ValidateBy } from 'class-validator';
import { DAY_FORMS, MOMENT_FORMS, parseMoment, parseTypedDay } from '@kulkutie/audit';
import { isStationCode, isTrainNumber, normaliseStationCode, normaliseTrainNumber } from '@kulkutie/basics';
import { parseNotificationId } from '@kulkutie/kinds';
import { Refusal } from './problem';

export const MAX_LIMIT = 2500;
const MAX_TEXT = 256;

type Parse = (text: string) => unknown;
/** A check's message ends the sentence "it must be". */
type Check = (options: { message: string }) => PropertyDecorator;

/** Text that `parse` cannot read stays as it came, for the checks to refuse. */
function Form(
  message: string,
  schema: ApiPropertyOptions,
  parse: Parse,
  ...checks: Check[]
): PropertyDecorator {
  const read = (text: string): unknown => parse(text) ?? text;
  return applyDecorators(
    ApiProperty({ description: `It must be ${message}.`, ...schema }),
    Transform(({ key, value }) => {
      if (schema.type === 'array')
        return String(value)
          .trim()
          .split(/\s*,\s*/)
          .map(read);
      if (Array.isArray(value)) throw new Refusal(400, `${key} is given more than once`);
      return read(String(value));
    }),
    ...checks.map((check) => check({ message })),
  );
}

/** An empty value is what a form sends for a box that was left blank. */
export const Optional = (description: string): PropertyDecorator =>
  applyDecorators(
    ApiPropertyOptional({ description }),
    Transform(({ obj, key, value }) => (obj[key] === '' ? undefined : value)),
    IsOptional(),
  );

export const Text = (): PropertyDecorator =>
  Form(`at most ${MAX_TEXT} characters`, { type: String }, String, (to) => MaxLength(MAX_TEXT, to));

export const Texts = (): PropertyDecorator =>
  Form(
    `names with commas between, each at most ${MAX_TEXT} characters`,
    { type: 'array', items: { type: 'string' } },
    String,
    (to) => MaxLength(MAX_TEXT, { ...to, each: true }),
  );

export const Whole = (minimum: number, maximum?: number): PropertyDecorator =>
  Form(
    `a whole number from ${minimum}${maximum === undefined ? '' : ` to ${maximum}`}`,
    { type: 'integer', minimum, maximum },
    (text) => (/^\d{1,20}$/.test(text) ? Number(text) : undefined),
    IsInt,
    (to) => Min(minimum, to),
    (to) => Max(maximum ?? Infinity, to),
  );

const flagOf: Parse = (text) => (/^(true|false|1|0)$/i.test(text) ? /^[t1]/i.test(text) : undefined);
export const Flag = (): PropertyDecorator => Form('true or false', { type: Boolean }, flagOf, IsBoolean);

const among =
  (choices: readonly string[]): Parse =>
  (text) =>
    choices.find((choice) => choice.toLowerCase() === text.trim().toLowerCase());

export const OneOf = (choices: readonly string[]): PropertyDecorator =>
  Form(`one of ${choices.join(', ')}`, { enum: choices }, among(choices), (to) => IsIn(choices, to));

export const SomeOf = (choices: readonly string[]): PropertyDecorator =>
  Form(
    `some of ${choices.join(', ')}, with commas between`,
    { type: 'array', items: { type: 'string', enum: [...choices] } },
    among(choices),
    (to) => IsIn(choices, { ...to, each: true }),
  );

/** Milliseconds since 1970. A date alone stands for that edge of the day. */
export const Moment = (edge: 'start' | 'end'): PropertyDecorator =>
  Form(MOMENT_FORMS, { type: String }, (text) => parseMoment(text, edge), IsInt);

export function NotBefore(start: string): PropertyDecorator {
  return ValidateBy({
    name: 'notBefore',
    validator: {
      validate: (end: number, to) => !(end < (Reflect.get(to?.object ?? {}, start) as number)),
      defaultMessage: () => `$property is before ${start}`,
    },
  });
}

const holds =
  (validate: (text: string) => boolean): Check =>
  (to) =>
    ValidateBy({ name: 'holds', validator: { validate } }, to);

export const StationCode = (): PropertyDecorator =>
  Form('a station code, such as PSL', { type: String }, normaliseStationCode, holds(isStationCode));

export const TrainNumber = (): PropertyDecorator =>
  Form('up to 6 letters and digits', { type: String }, normaliseTrainNumber, holds(isTrainNumber));

export const Day = (): PropertyDecorator =>
  Form(
    DAY_FORMS,
    { type: String, format: 'date' },
    parseTypedDay,
    holds((day) => parseTypedDay(day) === day),
  );

export const NotificationId = (): PropertyDecorator =>
  Form(
    "a notification's ID, RT123 or LR123",
    { type: String },
    parseNotificationId,
    holds((id) => parseNotificationId(id) === id),
  );
