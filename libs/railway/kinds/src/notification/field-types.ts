import { ArrayNotEmpty, IsArray, IsNumber, IsPositive, IsString, Matches } from 'class-validator';
import {
  arrayOf,
  asText,
  contentsOf,
  described,
  type FieldType,
  fieldType,
  isRecord,
  oneOf,
  type Schema,
  sharedValue,
  TEXT,
  textOf,
  TIME,
  upperNfc,
  wholeNumber,
} from '@kulkutie/basics';
import { LOCATION_TYPES } from './location';
import { type Limitation, LIMITATIONS, type NotificationKind } from './notification';
import { parseNotificationId } from './notification-id';

/** A converter from XML writes a list as `{"location": […]}`, and a list of one as `{"location": {…}}`. */
export function list(itemSchema: Schema, atLeastOne?: string): FieldType<readonly unknown[]> {
  return fieldType({
    expected: atLeastOne ? `a list of at least one ${atLeastOne}` : 'a list',
    schema: arrayOf(itemSchema, atLeastOne ? { minItems: 1 } : {}),
    normalise(sent) {
      const [inner, ...others] = isRecord(sent) ? contentsOf(sent).map(([, member]) => member) : [];
      const items = isRecord(inner) ? [inner] : inner;
      return Array.isArray(items) && others.length === 0 ? items : sent;
    },
    rules: [atLeastOne ? ArrayNotEmpty() : IsArray()],
  });
}

/** Of any length, as a description can be long. */
export const text = fieldType<string>({
  expected: 'text',
  schema: TEXT,
  normalise: (sent) => textOf(sent, Infinity),
  rules: [IsString()],
});

const toNumber = (sent: unknown): unknown =>
  typeof sent === 'string' && /^\s*\d+([.,]\d+)?\s*$/.test(sent) ? Number(sent.replace(',', '.')) : sent;

export const count = fieldType<number>({
  ...wholeNumber(0),
  expected: 'a whole number, 0 or more',
  normalise: toNumber,
});

export const positiveNumber = fieldType<number>({
  expected: 'a number above 0',
  schema: { type: 'number', exclusiveMinimum: 0 },
  normalise: toNumber,
  rules: [IsNumber(), IsPositive()],
});

/** A zone can carry a time out of the years that may be sent. */
export const dateTime = fieldType<string>({ ...TIME, rules: [...TIME.rules, Matches(/^(?!18)/)] });

export const timeOfDay = fieldType<string>({
  expected: 'a time of day such as "09:25"',
  schema: described('Helsinki time, HH:MM:SS.', TEXT),
  normalise: asText((time) => time.replace(/^\d:/, '0$&').replace(/^\d\d:\d\d$/, '$&:00')),
  rules: [Matches(/^([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,9})?$/)],
});

/** A number is seconds, which is how Java writes a duration unless it is told otherwise. */
export const duration = fieldType<string>({
  expected: 'a duration such as "PT30M"',
  schema: described('ISO 8601, such as PT30M.', TEXT),
  normalise: asText((sent) => (/^\d+$/.test(sent) ? `PT${sent}S` : sent.toUpperCase())),
  rules: [Matches(/^P(?=.)(\d+Y)?(\d+M)?(\d+W)?(\d+D)?(T(?=.)(\d+H)?(\d+M)?(\d+(\.\d+)?S)?)?$/)],
});

function choice<T extends string>(choices: readonly T[], inRuma: Readonly<Record<string, T>>): FieldType<T> {
  const normalise = asText((word) => inRuma[upperNfc(word)] ?? upperNfc(word));
  return fieldType({ ...oneOf(...choices), normalise });
}

const RUMA_LIMITATIONS: Record<string, Limitation> = {
  SULJETTU_LIIKENNOINNILTA: 'CLOSED_FROM_TRAFFIC',
  SULJETTU_SAHKOVETOKALUSTOLTA: 'CLOSED_FROM_ELECTRIC_ROLLING_STOCK',
  TILAPAINEN_NOPEUSRAJOITUS: 'TEMPORARY_SPEED_LIMIT',
  AKSELIPAINO_MAX: 'AXLE_WEIGHT_MAX',
  JKV_RAKENNUSALUE: 'ATP_CONSTRUCTION_ZONE',
  VAIHTEEN_LUKITUS: 'SWITCH_LOCKED',
  TULITYON_VAARA_ALUE: 'FIREWORK_DANGER_ZONE',
  MUU: 'OTHER',
};

export const LIMITATION = {
  ...choice(LIMITATIONS, RUMA_LIMITATIONS),
  schema: sharedValue('limitation', { enum: LIMITATIONS }),
};

export const locationType = choice(LOCATION_TYPES, {
  TYONKOHDE: 'WORK',
  TULITYO: 'FIREWORK',
  NOPEUSRAJOITUS: 'SPEED_LIMIT',
});

const ID_PATTERN = /^1\.2\.246\.586\.7\.[12]\.[0-9]+$/;
export const NOTIFICATION_ID = sharedValue('notificationId', { type: 'string', pattern: ID_PATTERN.source });

export function notificationId(kind: NotificationKind): FieldType<string> {
  return fieldType({
    expected: `a ${kind === 'trackwork' ? 'track work' : kind} ID such as "${parseNotificationId('123', kind)}"`,
    schema: NOTIFICATION_ID,
    normalise: asText((id) => parseNotificationId(id, kind)),
    rules: [Matches(ID_PATTERN)],
  });
}

export const TRACK_WORK_ID = notificationId('trackwork');

/** An advance notification's ID has the same three spellings as an element's. */
export const advanceNotificationId = fieldType<string>({
  ...text,
  normalise: asText((id) => id.replace(/^(1\.2\.246|x\.x\.xxx)\.LIVI\.ETJ2\./i, '1.2.246.586.2.'), Infinity),
});
