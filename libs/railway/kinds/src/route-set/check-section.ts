import { LRUCache } from 'lru-cache';
import {
  type Fault,
  fault,
  fieldNamesOf,
  isBlank,
  isRecord,
  quote,
  readFields,
  type Reading,
  type Shape,
} from '@kulkutie/basics';
import type { Section } from './route-set';
import { SectionFields, StationInformationFields } from './route-set-fields';

type Fields = Readonly<Record<string, unknown>>;

/** Where a section stands in its route. */
export interface Place {
  readonly path: string;
  /** Ends the sentence "it is mandatory …" where the UIC code is. */
  readonly uicMandatory?: string;
}

const MAX_KEY_LENGTH = 200;
// Validating is most of a route set's cost, and a railway's routes are made of the same names and stations all day.
const readName = remembering(SectionFields);
const readStation = remembering(StationInformationFields);

/** The normalised section, or undefined with its faults added to `errors`. */
export function checkSection(
  raw: unknown,
  { path, uicMandatory }: Place,
  errors: Fault[],
): Section | undefined {
  if (!isRecord(raw)) {
    const complaint = isBlank(raw)
      ? 'is missing; it is mandatory'
      : `is ${quote(raw)}; it must be one section`;
    errors.push(fault('ERR1', path, complaint));
    return undefined;
  }
  const before = errors.length;
  const station = isEmptyStation(raw.stationInformation) ? undefined : raw.stationInformation;
  const sectionId = station === undefined ? 'in a section that has no stationInformation' : undefined;
  const mandatory = { sectionId, stationCode: 'in stationInformation', stationUICCode: uicMandatory };
  const reading = { path, errors, warnings: [], mandatory };
  let section: Section = readName(raw, reading);
  const stationPath = `${path}.stationInformation`;
  if (isRecord(station)) {
    section = { ...section, stationInformation: readStation(station, { ...reading, path: stationPath }) };
  } else if (station !== undefined) {
    const complaint = `is ${quote(station)}; it must be one object with a stationCode`;
    errors.push(fault('INVALID_FIELD', stationPath, complaint));
  }
  return errors.length > before ? undefined : section;
}

/** Gives `readFields` for a shape of short, plain fields, with a memory of what has passed. */
function remembering<T extends object>(shape: Shape<T>): (sent: Fields, reading: Reading) => T {
  const passed = new LRUCache<string, T>({ max: 30_000 });
  const names = fieldNamesOf(shape);
  return (sent, reading) => {
    // A blank field's verdict depends on where it stands.
    const partOf = (name: string): unknown =>
      isBlank(sent[name]) ? !reading.mandatory?.[name] : [sent[name]];
    const key = JSON.stringify(names.map(partOf));
    const known = passed.get(key);
    if (known) return known;
    const before = reading.errors.length;
    const value = readFields(shape, sent, reading);
    if (reading.errors.length === before && key.length <= MAX_KEY_LENGTH) passed.set(key, value);
    return value;
  };
}

function isEmptyStation(raw: unknown): boolean {
  if (!isRecord(raw)) return isBlank(raw);
  return isBlank(raw.stationCode) && isBlank(raw.stationUICCode) && isBlank(raw.commercialTrackId);
}
