import { LRUCache } from 'lru-cache';
import { type Fault, fault, isBlank, isRecord, quote, readFields } from '@kulkutie/basics';
import type { Section } from './route-set';
import { SectionFields, StationInformationFields } from './route-set-fields';

type Fields = Readonly<Record<string, unknown>>;

/** Where a section stands in its route. */
export interface Place {
  readonly path: string;
  /** Ends the sentence "it is mandatory …" where the UIC code is. */
  readonly uicMandatory?: string;
}

// Validating is most of a route set's cost, and a railway's routes are made of the same sections all day.
const passed = new LRUCache<string, Section>({ max: 30_000 });
const MAX_KEY_LENGTH = 200;

/** The normalised section, or undefined with its faults added to `errors`. */
export function checkSection(raw: unknown, place: Place, errors: Fault[]): Section | undefined {
  if (!isRecord(raw)) {
    const complaint = isBlank(raw)
      ? 'is missing; it is mandatory'
      : `is ${quote(raw)}; it must be one section`;
    errors.push(fault('ERR1', place.path, complaint));
    return undefined;
  }
  const key = keyOf(raw, place);
  const known = passed.get(key);
  if (known) return known;
  const section = validateSection(raw, place, errors);
  if (section && key.length <= MAX_KEY_LENGTH) passed.set(key, section);
  return section;
}

/** All that a section's verdict depends on. */
function keyOf({ sectionId, stationInformation: station }: Fields, place: Place): string {
  const ofStation = isRecord(station)
    ? [station.stationCode, station.stationUICCode, station.commercialTrackId]
    : [station];
  return JSON.stringify([place.uicMandatory !== undefined, sectionId, ...ofStation]);
}

function validateSection(raw: Fields, { path, uicMandatory }: Place, errors: Fault[]): Section | undefined {
  const before = errors.length;
  const station = isEmptyStation(raw.stationInformation) ? undefined : raw.stationInformation;
  const sectionId = station === undefined ? 'in a section that has no stationInformation' : undefined;
  const mandatory = { sectionId, stationCode: 'in stationInformation', stationUICCode: uicMandatory };
  const reading = { path, errors, warnings: [], mandatory };
  let section: Section = readFields(SectionFields, raw, reading);
  const inStation = { ...reading, path: `${path}.stationInformation` };
  if (isRecord(station)) {
    section = { ...section, stationInformation: readFields(StationInformationFields, station, inStation) };
  } else if (station !== undefined) {
    const complaint = `is ${quote(station)}; it must be one object with a stationCode`;
    errors.push(fault('INVALID_FIELD', inStation.path, complaint));
  }
  return errors.length > before ? undefined : section;
}

function isEmptyStation(raw: unknown): boolean {
  if (!isRecord(raw)) return isBlank(raw);
  return isBlank(raw.stationCode) && isBlank(raw.stationUICCode) && isBlank(raw.commercialTrackId);
}
