import { ValidateBy, validateSync } from 'class-validator';
import {
  type Checked,
  faultsOf,
  type FieldType,
  isBlank,
  isRecord,
  mandatory,
  optional,
  shortText,
  STATION_CODE,
  TRUE_OR_FALSE,
  UIC_CODE,
  valid,
  withoutAbsent,
} from '@kulkutie/basics';
import type { Station } from './station';

const NAME = shortText(100);
const WORD = shortText(40);
const LANGUAGES = ['fi', 'sv', 'en'] as const;

const COUNTRY: FieldType<string> = {
  expected: 'a country code such as FI',
  read: (value) => /^[A-Z]{2,3}$/.exec(WORD.read(value)?.toUpperCase() ?? '')?.[0],
};

const NAMES: FieldType<NonNullable<Station['stationNames']>> = {
  expected: `names by language (fi, sv, en), each ${NAME.expected}`,
  read(value) {
    if (!isRecord(value)) return undefined;
    const given = LANGUAGES.filter((language) => !isBlank(value[language]));
    const names = given.map((language) => [language, NAME.read(value[language])] as const);
    return names.length > 0 && names.every(([, name]) => name) ? Object.fromEntries(names) : undefined;
  },
};

const MAIN_NAME: FieldType<string> = {
  expected: `${NAME.expected}, or such names by language (fi, sv, en)`,
  read: (value) => NAME.read(value) ?? Object.values(NAMES.read(value) ?? {})[0],
};

function degrees(limit: number): FieldType<number> {
  return {
    expected: `a number from -${limit} to ${limit}`,
    read(value) {
      const number = typeof value === 'string' && !isBlank(value) ? Number(value.replace(',', '.')) : value;
      return typeof number === 'number' && Math.abs(number) <= limit ? number : undefined;
    },
  };
}
const [LONGITUDE, LATITUDE] = [degrees(180), degrees(90)];

class StationForm {
  @ValidateBy(mandatory(STATION_CODE)) stationShortCode: unknown;
  @ValidateBy(mandatory(MAIN_NAME)) stationName: unknown;
  @ValidateBy(optional(NAMES)) stationNames: unknown;
  @ValidateBy(optional(UIC_CODE)) stationUICCode: unknown;
  @ValidateBy(optional(COUNTRY)) countryCode: unknown;
  @ValidateBy(optional(WORD)) type: unknown;
  @ValidateBy(optional(TRUE_OR_FALSE)) passengerTraffic: unknown;
  @ValidateBy(optional(LONGITUDE)) longitude: unknown;
  @ValidateBy(optional(LATITUDE)) latitude: unknown;

  constructor(raw: Readonly<Record<string, unknown>>) {
    // The second names are those of Digitraffic's GraphQL.
    const location: unknown[] = Array.isArray(raw.location) ? raw.location : [];
    this.stationShortCode = raw.stationShortCode ?? raw.shortCode;
    this.stationName = raw.stationName ?? raw.name;
    this.stationNames = raw.stationNames;
    this.stationUICCode = raw.stationUICCode ?? raw.uicCode;
    this.countryCode = raw.countryCode;
    this.type = raw.type;
    this.passengerTraffic = raw.passengerTraffic;
    this.longitude = raw.longitude ?? location[0];
    this.latitude = raw.latitude ?? location[1];
  }
}

/** Checks one entry of Digitraffic's `/metadata/stations`, whose `stationName` may be given by language. */
export function checkStation(raw: Readonly<Record<string, unknown>>): Checked<Station> {
  const form = new StationForm(raw);
  const errors = faultsOf(validateSync(form));
  if (errors.length > 0) return { ok: false, errors, warnings: [] };
  const value = withoutAbsent<Station>({
    stationShortCode: valid(STATION_CODE, form.stationShortCode),
    stationName: valid(MAIN_NAME, form.stationName),
    stationNames: NAMES.read(form.stationName) ?? NAMES.read(form.stationNames),
    stationUICCode: UIC_CODE.read(form.stationUICCode),
    countryCode: COUNTRY.read(form.countryCode),
    type: WORD.read(form.type),
    passengerTraffic: TRUE_OR_FALSE.read(form.passengerTraffic),
    longitude: LONGITUDE.read(form.longitude),
    latitude: LATITUDE.read(form.latitude),
  });
  return { ok: true, value, warnings: [] };
}
