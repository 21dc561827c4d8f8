import { IsNotEmptyObject, IsOptional, Matches, Max, Min } from 'class-validator';
import {
  asText,
  type Checked,
  checkFields,
  type FieldType,
  fieldType,
  Is,
  isRecord,
  knownNamesOf,
  schemaOf,
  type Sent,
  shortText,
  STATION_CODE,
  TRUE_OR_FALSE,
  UIC_CODE,
  unknownFieldsIn,
  upperNfc,
  withoutAbsent,
  WORD,
} from '@kulkutie/basics';

const NAME = shortText(100);

class StationNames {
  @IsOptional() @Is(NAME) readonly fi?: string;
  @IsOptional() @Is(NAME) readonly sv?: string;
  @IsOptional() @Is(NAME) readonly en?: string;
}

const LANGUAGES = knownNamesOf(StationNames);
const NAMES = fieldType<StationNames>({
  expected: `names by language (fi, sv, en), each ${NAME.expected}`,
  schema: schemaOf(StationNames),
  normalise(sent) {
    const names = isRecord(sent) ? checkFields(StationNames, sent) : undefined;
    return names?.ok ? names.value : undefined;
  },
  rules: [IsNotEmptyObject()],
});

const MAIN_NAME = fieldType<string>({
  ...NAME,
  expected: `${NAME.expected}, or such names by language (fi, sv, en)`,
  normalise: (sent) => NAME.normalise(sent) ?? Object.values(NAMES.read(sent) ?? {})[0],
});

const COUNTRY = fieldType<string>({
  expected: 'a country code such as FI',
  schema: WORD.schema,
  normalise: asText(upperNfc),
  rules: [Matches(/^[A-Z]{2,3}$/)],
});

function degrees(limit: number): FieldType<number> {
  return fieldType({
    expected: `a number from -${limit} to ${limit}`,
    schema: { type: 'number', minimum: -limit, maximum: limit },
    normalise: (sent) => (typeof sent === 'string' ? Number(sent.replace(',', '.')) : sent),
    rules: [Min(-limit), Max(limit)],
  });
}

/** One entry of the station register, with Digitraffic's field names. */
export class Station {
  @Is(STATION_CODE) readonly stationShortCode!: string;
  @Is(MAIN_NAME) readonly stationName!: string;
  @IsOptional() @Is(NAMES) readonly stationNames?: {
    readonly fi?: string;
    readonly sv?: string;
    readonly en?: string;
  };
  @IsOptional() @Is(UIC_CODE) readonly stationUICCode?: number;
  @IsOptional() @Is(COUNTRY) readonly countryCode?: string;
  @IsOptional() @Is(WORD) readonly type?: string;
  @IsOptional() @Is(TRUE_OR_FALSE) readonly passengerTraffic?: boolean;
  @IsOptional() @Is(degrees(180)) readonly longitude?: number;
  @IsOptional() @Is(degrees(90)) readonly latitude?: number;
}

export type StationRegister = ReadonlyMap<string, Station>;

/** Longitude and latitude, from a list, a GeoJSON point or an object that names them. */
function pointOf(location: unknown): readonly unknown[] | undefined {
  if (!isRecord(location)) return Array.isArray(location) ? location : undefined;
  const { coordinates, longitude = location.lon ?? location.lng, latitude = location.lat } = location;
  return longitude === undefined || latitude === undefined ? pointOf(coordinates) : [longitude, latitude];
}

/** Checks one entry of Digitraffic's `/metadata/stations`, whose `stationName` may be given by language. */
export function checkStation(raw: Sent): Checked<Station> {
  // The second names are those of Digitraffic's GraphQL.
  const { shortCode, name, uicCode, location, ...own } = raw;
  const sentName = own.stationName ?? name;
  const point = pointOf(location);
  const checked = checkFields(Station, {
    ...own,
    stationShortCode: own.stationShortCode ?? shortCode,
    stationName: sentName,
    stationUICCode: own.stationUICCode ?? uicCode,
    longitude: own.longitude ?? point?.[0],
    latitude: own.latitude ?? point?.[1],
    location: point ? undefined : location,
  });
  if (!checked.ok) return checked;
  const { stationShortCode, stationName, stationNames, ...others } = checked.value;
  const names = NAMES.read(sentName) ?? stationNames;
  const byLanguage = [sentName, own.stationNames].filter(isRecord);
  return {
    ...checked,
    warnings: [...checked.warnings, ...unknownFieldsIn(byLanguage, LANGUAGES, () => 'stationNames')],
    value: withoutAbsent({ stationShortCode, stationName, stationNames: names, ...others }),
  };
}
