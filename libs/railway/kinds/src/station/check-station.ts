import {
  type Checked,
  checkFields,
  type FieldType,
  isBlank,
  isRecord,
  Mandatory,
  objectOf,
  Optional,
  type Schema,
  schemaOf,
  shortText,
  STATION_CODE,
  TRUE_OR_FALSE,
  UIC_CODE,
  withoutAbsent,
  WORD,
} from '@kulkutie/basics';
import type { Station } from './station';

const NAME = shortText(100);
const LANGUAGES = ['fi', 'sv', 'en'] as const;

const COUNTRY: FieldType<string> = {
  expected: 'a country code such as FI',
  schema: WORD.schema,
  read: (value) => /^[A-Z]{2,3}$/.exec(WORD.read(value)?.toUpperCase() ?? '')?.[0],
};

const NAMES: FieldType<NonNullable<Station['stationNames']>> = {
  expected: `names by language (fi, sv, en), each ${NAME.expected}`,
  schema: objectOf(Object.fromEntries(LANGUAGES.map((language) => [`${language}?`, NAME.schema]))),
  read(value) {
    if (!isRecord(value)) return undefined;
    const given = LANGUAGES.filter((language) => !isBlank(value[language]));
    const names = given.map((language) => [language, NAME.read(value[language])] as const);
    return names.length > 0 && names.every(([, name]) => name) ? Object.fromEntries(names) : undefined;
  },
};

const MAIN_NAME: FieldType<string> = {
  expected: `${NAME.expected}, or such names by language (fi, sv, en)`,
  schema: NAME.schema,
  read: (value) => NAME.read(value) ?? Object.values(NAMES.read(value) ?? {})[0],
};

function degrees(limit: number): FieldType<number> {
  return {
    expected: `a number from -${limit} to ${limit}`,
    schema: { type: 'number', minimum: -limit, maximum: limit },
    read(value) {
      const number = typeof value === 'string' && !isBlank(value) ? Number(value.replace(',', '.')) : value;
      return typeof number === 'number' && Math.abs(number) <= limit ? number : undefined;
    },
  };
}

class StationFields {
  @Mandatory(STATION_CODE) stationShortCode!: string;
  @Mandatory(MAIN_NAME) stationName!: string;
  @Optional(NAMES) stationNames?: Station['stationNames'];
  @Optional(UIC_CODE) stationUICCode?: number;
  @Optional(COUNTRY) countryCode?: string;
  @Optional(WORD) type?: string;
  @Optional(TRUE_OR_FALSE) passengerTraffic?: boolean;
  @Optional(degrees(180)) longitude?: number;
  @Optional(degrees(90)) latitude?: number;
}

export const STATION_SCHEMA: Schema = {
  description: 'One entry of the station register, as a destination gets it.',
  ...schemaOf(StationFields),
};

/** Checks one entry of Digitraffic's `/metadata/stations`, whose `stationName` may be given by language. */
export function checkStation(raw: Readonly<Record<string, unknown>>): Checked<Station> {
  // The second names are those of Digitraffic's GraphQL.
  const location: unknown[] = Array.isArray(raw.location) ? raw.location : [];
  const sentName = raw.stationName ?? raw.name;
  const checked = checkFields(StationFields, {
    ...raw,
    stationShortCode: raw.stationShortCode ?? raw.shortCode,
    stationName: sentName,
    stationUICCode: raw.stationUICCode ?? raw.uicCode,
    longitude: raw.longitude ?? location[0],
    latitude: raw.latitude ?? location[1],
  });
  if (!checked.ok) return checked;
  const { stationShortCode, stationName, stationNames, ...others } = checked.value;
  const names = NAMES.read(sentName) ?? stationNames;
  return {
    ...checked,
    value: withoutAbsent({ stationShortCode, stationName, stationNames: names, ...others }),
  };
}
