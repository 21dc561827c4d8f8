import { ArrayMaxSize, IsIn, IsOptional, Matches, MaxLength } from 'class-validator';
import {
  arrayOf,
  asText,
  described,
  type FieldType,
  fieldType,
  Is,
  normaliseStationCode,
  sharedValue,
  TEXT,
  TRACK,
} from '@kulkutie/basics';
import { ELEMENT_KINDS, type ElementKind } from './element';
import { normaliseElementId } from './element-id';
import { kilometreRange } from './kilometres';

const LONGEST_NAME = 200;
const ID_PATTERN = /^1\.2\.246\.586\.1\.[0-9]+\.[0-9]+$/;

/** Never from a number, as which the ID 24.118630 has already lost its last digit. */
export const ELEMENT_ID = fieldType<string>({
  expected: 'an element ID such as "1.2.246.586.1.24.118630"',
  schema: sharedValue('elementId', { type: 'string', pattern: ID_PATTERN.source }),
  normalise: asText(normaliseElementId),
  rules: [Matches(ID_PATTERN)],
});

/** A spreadsheet turns a cell such as 1.5 into a number. */
const asCell =
  (normalise: (text: string) => string) =>
  (sent: unknown): unknown =>
    asText(normalise)(typeof sent === 'number' ? String(sent) : sent);

function label(expected: string, tidy: (text: string) => string): FieldType<string> {
  const schema = { type: 'string', minLength: 1, maxLength: LONGEST_NAME };
  return fieldType({ expected, schema, normalise: asCell(tidy), rules: [MaxLength(LONGEST_NAME)] });
}

export const stationCodesIn = (text: string): string[] =>
  text.split(/[\s\p{Pd}/,;|>+]+/u).map(normaliseStationCode);

const KIND = fieldType<ElementKind>({
  expected: `one of ${ELEMENT_KINDS.join(', ')}`,
  schema: { enum: ELEMENT_KINDS },
  normalise: asText((text) => text.toLowerCase().replace(/[\s_\p{Pd}]+/gu, '-')),
  rules: [IsIn(ELEMENT_KINDS)],
});
const STATIONS = fieldType<string>({
  expected: 'a station code such as "TPE", or for a section two, such as "TPE-LPÄ"',
  schema: described('A station code. A section has both of its ends: TPE-LPÄ.', TEXT),
  normalise: asCell((text) => stationCodesIn(text).join('-')),
  rules: [Matches(/^[\p{L}0-9_]{1,4}(?:-[\p{L}0-9_]{1,4})?$/u)],
});
const NAME = label(`text of up to ${LONGEST_NAME} characters`, (text) => text.normalize('NFC'));
const SIGNAL_TYPE = label('a signal type such as "ps2"', (text) => text.toLowerCase());

function listOf(type: FieldType<string>, most: number): FieldType<readonly string[]> {
  return fieldType({
    expected: `a list of up to ${most}, each ${type.expected}`,
    schema: arrayOf(type.schema, { maxItems: most }),
    normalise(sent) {
      const items = Array.isArray(sent)
        ? sent.slice(0, most + 1).map((item) => type.read(item))
        : [undefined];
      return items.includes(undefined) ? undefined : items;
    },
    rules: [ArrayMaxSize(most)],
  });
}

/** One entry of the element register. */
export class Element {
  @Is(ELEMENT_ID) readonly id!: string;
  @Is(KIND) readonly kind!: ElementKind;
  @IsOptional() @Is(STATIONS) readonly station?: string;
  /** As route sets name it, such as `V0041`. */
  @IsOptional() @Is(NAME) readonly name?: string;
  /** An operating point's Swedish name, for announcements. */
  @IsOptional() @Is(NAME) readonly nameSv?: string;
  @IsOptional() @Is(NAME) readonly nameEn?: string;
  @IsOptional() @Is(SIGNAL_TYPE) readonly signalType?: string;
  /** The operating point that it belongs to. */
  @IsOptional() @Is(ELEMENT_ID) readonly partOf?: string;
  /** A section's two operating points. */
  @IsOptional() @Is(listOf(ELEMENT_ID, 2)) readonly ends?: readonly string[];
  /** Where a section or a halt lies. */
  @IsOptional() @Is(listOf(kilometreRange, 100)) readonly kilometres?: readonly string[];
  /** A track's number for passengers. */
  @IsOptional() @Is(TRACK) readonly commercialTrack?: string;
  /** The name of the track that a track circuit is on. */
  @IsOptional() @Is(NAME) readonly track?: string;
  /** Its other names in route sets, such as `TPE 008A`. */
  @IsOptional() @Is(listOf(NAME, 100)) readonly aliases?: readonly string[];
}
