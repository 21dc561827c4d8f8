import {
  type Checked,
  type Fault,
  fault,
  faultsOf,
  isStationCode,
  normaliseStationCode,
  quote,
} from '@kulkutie/basics';
import { type Element, ELEMENT_KINDS, type ElementKind, stationsOfElement } from './element';
import { ELEMENT_ID_FORM, kindOfElementId, normaliseElementId } from './element-id';
import {
  IsIn,
  IsOptional,
  MaxLength,
  ValidateBy,
  validateSync,
  type ValidationArguments,
  type ValidationOptions,
} from 'class-validator';

const LONGEST_NAME = 200;

const mustBe = (expected: string, code = 'ERR1'): ValidationOptions => ({
  context: { code },
  message: ({ value }: ValidationArguments) =>
    value === undefined ? `is missing; it must be ${expected}` : `is ${quote(value)}; it must be ${expected}`,
});

const Text = (name: string, test: (text: string) => boolean, options: ValidationOptions): PropertyDecorator =>
  ValidateBy({ name, validator: { validate: (value) => typeof value === 'string' && test(value) } }, options);

class ElementFields {
  @Text('isElementId', (id) => normaliseElementId(id) !== undefined, mustBe(ELEMENT_ID_FORM))
  id: unknown;

  @IsIn(ELEMENT_KINDS, mustBe(`one of ${ELEMENT_KINDS.join(', ')}`))
  kind: unknown;

  @IsOptional()
  @Text(
    'isStations',
    (codes) => codes.split('-').every(isStationCode) && codes.split('-').length <= 2,
    mustBe('a station code such as "TPE", or for a section two, such as "TPE-LPÄ"', 'INVALID_FIELD'),
  )
  station: unknown;

  @IsOptional()
  @MaxLength(LONGEST_NAME, mustBe(`text of up to ${LONGEST_NAME} characters`, 'INVALID_FIELD'))
  name: unknown;

  @IsOptional()
  @MaxLength(LONGEST_NAME, mustBe('a signal type such as "ps2"', 'INVALID_FIELD'))
  signalType: unknown;
}

const stationCodes = (text: string): string[] => text.split(/[\s\p{Pd}/,;|>+]+/u).map(normaliseStationCode);

/** Headers are typed by hand, so `Signal type` and `signal_type` are `signalType`. */
function fieldsOf(raw: object): ElementFields {
  const cells = new Map(
    Object.entries(raw).map(([key, value]) => [key.toLowerCase().replace(/[^a-z]/g, ''), value]),
  );
  const cell = (key: string, tidy: (text: string) => string): unknown => {
    const value: unknown = cells.get(key) ?? undefined;
    // As a number, the ID 24.118630 has already lost its last digit.
    if (typeof value !== 'string' && (typeof value !== 'number' || key === 'id')) return value;
    const text = String(value).trim();
    if (text === '') return undefined;
    // Normalising a long run of combining marks takes minutes, and such text is refused anyway.
    return text.length > 5 * LONGEST_NAME ? text : tidy(text);
  };
  const fields = new ElementFields();
  fields.id = cell('id', (text) => normaliseElementId(text) ?? text);
  fields.kind = cell('kind', (text) => text.toLowerCase().replace(/[\s_\p{Pd}]+/gu, '-'));
  fields.station = cell('station', (text) => stationCodes(text).join('-'));
  fields.name = cell('name', (text) => text.normalize('NFC'));
  fields.signalType = cell('signaltype', (text) => text.toLowerCase());
  return fields;
}

/** A section that lacks an end in `station` can have it in a name that is all codes: "TPE-LPÄ", or "LPÄ". */
function withBothEnds(element: Element): Element {
  const { id, kind, name, signalType } = element;
  if (kind !== 'section' || name === undefined || name !== name.toUpperCase()) return element;
  const ends = [...new Set([...stationsOfElement(element), ...stationCodes(name)])];
  if (ends.length !== 2 || !ends.every(isStationCode)) return element;
  return { id, kind, station: ends.join('-'), name, ...(signalType !== undefined && { signalType }) };
}

function contradictions({ id, kind, station }: ElementFields): Fault[] {
  if (!ELEMENT_KINDS.includes(kind as ElementKind)) return [];
  const faults: Fault[] = [];
  const byClass = typeof id === 'string' && normaliseElementId(id) ? kindOfElementId(id) : undefined;
  if (byClass !== undefined && byClass !== kind) {
    faults.push(
      fault('WRONG_ELEMENT', 'kind', `is ${quote(kind)}, but the ID's class number means "${byClass}"`),
    );
  }
  if (kind !== 'section' && typeof station === 'string' && /^[^-]{1,4}-[^-]{1,4}$/.test(station)) {
    faults.push(fault('INVALID_FIELD', 'station', `is ${quote(station)}; only a section has two stations`));
  }
  return faults;
}

function gaps(element: Element): Fault[] {
  const unmatched = (field: string, complaint: string): Fault[] => [
    fault('INCOMPLETE_ELEMENT', field, `${complaint}, so no route can be matched with this ${element.kind}`),
  ];
  if (element.station === undefined) return unmatched('station', 'is missing');
  if (element.kind === 'section') {
    return stationsOfElement(element).length === 2
      ? []
      : unmatched('station', 'lacks the other end, as in "TPE-LPÄ"');
  }
  return element.name === undefined && element.kind !== 'operating-point'
    ? unmatched('name', 'is missing')
    : [];
}

/** Checks one entry of the element register: a JSON object, or a CSV row keyed by its header. */
export function checkElement(raw: unknown): Checked<Element> {
  if (typeof raw !== 'object' || raw === null || Array.isArray(raw)) {
    const complaint = `is ${quote(raw)}; it must be an object with id, kind, station and name`;
    return { ok: false, errors: [fault('ERR1', '', complaint)], warnings: [] };
  }
  const fields = fieldsOf(raw);
  const errors = [...faultsOf(validateSync(fields)), ...contradictions(fields)];
  if (errors.length > 0) return { ok: false, errors, warnings: [] };
  const present = Object.entries(fields).filter(([, value]) => value !== undefined);
  const value = withBothEnds(Object.fromEntries(present) as unknown as Element);
  return { ok: true, value, warnings: gaps(value) };
}
