import { IsNotEmptyObject, IsOptional, Matches, Max, Min } from 'class-validator';
import {
  asText,
  type Checked,
  checkFields,
  type FieldType,
  fieldType,
  Is,
  isRecord,
  schemaOf,
  type Sent,
  shortText,
  STATION_CODE,
  TRUE_OR_FALSE,
  UIC_CODE,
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

/** Checks one entry of Digitraffic's `/metadata/stations`, whose `stationName` may be given by language. */
export function checkStation(raw: Sent): Checked<Station> {
  // The second names are those of Digitraffic's GraphQL.
  const location: unknown[] = Array.isArray(raw.location) ? raw.location : [];
  const sentName = raw.stationName ?? raw.name;
  const checked = checkFields(Station, {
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
