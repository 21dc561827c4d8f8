import { maxLength } from 'class-validator';
import {
  type Checked,
  described,
  type Fault,
  fault,
  type FieldType,
  fieldNamesOf,
  isRecord,
  isStationCode,
  Mandatory,
  normaliseStationCode,
  Optional,
  quote,
  readFields,
  type Schema,
  schemaOf,
  TEXT,
  textOf,
} from '@kulkutie/basics';
import { type Element, ELEMENT_KINDS, type ElementKind, stationsOfElement } from './element';
import { ELEMENT_ID, kindOfElementId } from './element-id';
import { fromInfraApi } from './infra-api-form';

const LONGEST_NAME = 200;

/** A spreadsheet turns a cell such as 1.5 into a number. */
function cell<T>(expected: string, schema: Schema, read: (text: string) => T | undefined): FieldType<T> {
  return {
    expected,
    schema,
    read(value) {
      const text = textOf(typeof value === 'number' ? String(value) : value);
      return text === undefined ? undefined : read(text);
    },
  };
}

const label = (expected: string, tidy: (text: string) => string): FieldType<string> =>
  cell(expected, { type: 'string', minLength: 1, maxLength: LONGEST_NAME }, (text) =>
    maxLength(tidy(text), LONGEST_NAME) ? tidy(text) : undefined,
  );

const stationCodes = (text: string): string[] => text.split(/[\s\p{Pd}/,;|>+]+/u).map(normaliseStationCode);

const KIND = cell(`one of ${ELEMENT_KINDS.join(', ')}`, { enum: ELEMENT_KINDS }, (text) =>
  ELEMENT_KINDS.find((kind) => kind === text.toLowerCase().replace(/[\s_\p{Pd}]+/gu, '-')),
);
const STATIONS = cell(
  'a station code such as "TPE", or for a section two, such as "TPE-LPÄ"',
  described('A station code. A section has both of its ends: TPE-LPÄ.', TEXT),
  (text) => {
    const codes = stationCodes(text).join('-').split('-');
    return codes.length <= 2 && codes.every(isStationCode) ? codes.join('-') : undefined;
  },
);
const NAME = label(`text of up to ${LONGEST_NAME} characters`, (text) => text.normalize('NFC'));
const SIGNAL_TYPE = label('a signal type such as "ps2"', (text) => text.toLowerCase());

class ElementFields {
  @Mandatory(ELEMENT_ID) id!: string;
  @Mandatory(KIND) kind!: ElementKind;
  @Optional(STATIONS) station?: string;
  @Optional(NAME) name?: string;
  @Optional(NAME) nameSv?: string;
  @Optional(NAME) nameEn?: string;
  @Optional(SIGNAL_TYPE) signalType?: string;
}

export const ELEMENT_SCHEMA: Schema = {
  description: 'One entry of the element register, as it should be sent and as a destination gets it.',
  ...schemaOf(ElementFields),
};

/** Headers are typed by hand, so `Signal type` and `signal_type` are `signalType`. */
function withOurNames(raw: object): Record<string, unknown> {
  const loosely = (key: string): string => key.toLowerCase().replace(/[^a-z]/g, '');
  const cells = new Map(Object.entries(raw).map(([key, value]) => [loosely(key), value]));
  return Object.fromEntries(fieldNamesOf(ElementFields).map((name) => [name, cells.get(loosely(name))]));
}

/** A section that lacks an end in `station` can have it in a name that is all codes: "TPE-LPÄ", or "LPÄ". */
function withBothEnds(element: Element): Element {
  const { id, kind, name, signalType } = element;
  if (kind !== 'section' || name === undefined || name !== name.toUpperCase()) return element;
  const ends = [...new Set([...stationsOfElement(element), ...stationCodes(name)])];
  if (ends.length !== 2 || !ends.every(isStationCode)) return element;
  return { id, kind, station: ends.join('-'), name, ...(signalType !== undefined && { signalType }) };
}

function contradictions({ id, kind, station }: Partial<Element>): Fault[] {
  if (kind === undefined) return [];
  const faults: Fault[] = [];
  const byClass = id && kindOfElementId(id);
  if (byClass !== undefined && byClass !== kind) {
    faults.push(
      fault('WRONG_ELEMENT', 'kind', `is ${quote(kind)}, but the ID's class number means "${byClass}"`),
    );
  }
  if (kind !== 'section' && station?.includes('-')) {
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
  if (!isRecord(raw)) {
    const complaint = `is ${quote(raw)}; it must be an object with id, kind, station and name`;
    return { ok: false, errors: [fault('ERR1', '', complaint)], warnings: [] };
  }
  const errors: Fault[] = [];
  const fields = readFields(ElementFields, withOurNames(fromInfraApi(raw)), {
    path: '',
    errors,
    warnings: [],
  });
  errors.push(...contradictions(fields));
  if (errors.length > 0) return { ok: false, errors, warnings: [] };
  const value = withBothEnds(fields);
  return { ok: true, value, warnings: gaps(value) };
}
