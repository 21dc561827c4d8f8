import { ValidateBy, validateSync } from 'class-validator';
import { LRUCache } from 'lru-cache';
import {
  type Fault,
  fault,
  faultsOf,
  isBlank,
  isRecord,
  mandatory,
  optional,
  quote,
  shortText,
  STATION_CODE,
  TRACK,
  UIC_CODE,
  valid,
  withoutAbsent,
} from '@kulkutie/basics';
import type { Section, StationInformation } from './route-set';

type Fields = Readonly<Record<string, unknown>>;

const SECTION_ID = shortText(64);

/** Where a section stands in its route. */
export interface Place {
  readonly path: string;
  /** Ends the sentence "it is mandatory …" where the UIC code is. */
  readonly uicMandatory?: string;
}

class SectionForm {
  @ValidateBy(mandatory(SECTION_ID, () => 'in a section that has no stationInformation'), {
    validateIf: (form: SectionForm) => !form.hasStation || !isBlank(form.sectionId),
  })
  readonly sectionId: unknown;

  constructor(
    sectionId: unknown,
    readonly hasStation: boolean,
  ) {
    this.sectionId = sectionId;
  }
}

class StationForm {
  @ValidateBy(mandatory(STATION_CODE, () => 'in stationInformation'))
  readonly stationCode: unknown;

  @ValidateBy(mandatory(UIC_CODE, (form: StationForm) => form.uicMandatory ?? ''), {
    validateIf: (form: StationForm) => form.uicMandatory !== undefined,
  })
  @ValidateBy(optional(UIC_CODE), { validateIf: (form: StationForm) => form.uicMandatory === undefined })
  readonly stationUICCode: unknown;

  @ValidateBy(optional(TRACK))
  readonly commercialTrackId: unknown;

  constructor(
    raw: Fields,
    readonly uicMandatory?: string,
  ) {
    this.stationCode = raw.stationCode;
    this.stationUICCode = raw.stationUICCode;
    this.commercialTrackId = raw.commercialTrackId;
  }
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

function validateSection(raw: Fields, place: Place, errors: Fault[]): Section | undefined {
  const station = isEmptyStation(raw.stationInformation) ? undefined : raw.stationInformation;
  const faults = [
    ...faultsOf(validateSync(new SectionForm(raw.sectionId, station !== undefined)), place.path),
    ...faultsOfStation(station, place),
  ];
  errors.push(...faults);
  if (faults.length > 0) return undefined;
  return withoutAbsent({
    sectionId: SECTION_ID.read(raw.sectionId),
    stationInformation: isRecord(station) ? normaliseStation(station) : undefined,
  });
}

function isEmptyStation(raw: unknown): boolean {
  if (!isRecord(raw)) return isBlank(raw);
  return isBlank(raw.stationCode) && isBlank(raw.stationUICCode) && isBlank(raw.commercialTrackId);
}

function faultsOfStation(raw: unknown, place: Place): Fault[] {
  if (raw === undefined) return [];
  const path = `${place.path}.stationInformation`;
  if (isRecord(raw)) return faultsOf(validateSync(new StationForm(raw, place.uicMandatory)), path);
  return [fault('INVALID_FIELD', path, `is ${quote(raw)}; it must be one object with a stationCode`)];
}

function normaliseStation(raw: Fields): StationInformation {
  return withoutAbsent({
    stationCode: valid(STATION_CODE, raw.stationCode),
    stationUICCode: UIC_CODE.read(raw.stationUICCode)?.toString(),
    commercialTrackId: TRACK.read(raw.commercialTrackId),
  });
}
