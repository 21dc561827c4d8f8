import { hasAnyField, isBlank, isRecord, schemaOf, type Sent, STATION_CODE } from '@kulkutie/basics';
import { aboutStations } from '../about';
import type { InputKindDefinition } from '../definition';
import { currentValueOnly } from '../duplicate-rules';
import { keys } from '../filing';
import { checkStation, Station } from './station';

const ownFields = new Set(['stationshortcode', 'stationname', 'shortcode', 'name']);
const codeOf = (station: Station): string => station.stationShortCode;

export const stations: InputKindDefinition<Station> = {
  title: 'Station',
  schema: schemaOf(Station, 'One entry of the station register, as a destination gets it.'),
  example: 'examples/stations.json',
  formats: ['json'],
  decoding: { ownFields, keyed: (entries) => (entries.some(isKeyed) ? entries.map(withCode) : undefined) },
  registers: [],
  check: checkStation,
  about: (shape) => aboutStations([shape.stationShortCode]),
  stream: () => 'stations',
  duplicates: currentValueOnly(codeOf),
  facts: { station: codeOf, stations: (station) => [codeOf(station)] },
  filing: (station) => ({ keys: [keys.stationEntry(codeOf(station))] }),
  summary: (station) => `Station ${codeOf(station)}, ${station.stationName}`,
  tailLine: (station) => `${codeOf(station)} ${station.stationName}`,
};

/** `"PSL": {"stationName": "Pasila"}`, or `"PSL": "Pasila"`. */
function isKeyed([key, value]: [string, unknown]): boolean {
  const code = /^\d+$/.test(key) ? undefined : STATION_CODE.read(key);
  if (code === undefined) return false;
  return typeof value === 'string' ? code === key : isRecord(value) && hasAnyField(value, ownFields);
}

function withCode([key, value]: [string, unknown]): Sent {
  const station = isRecord(value) ? value : { stationName: value };
  const hasCode = !isBlank(station.stationShortCode ?? station.shortCode);
  return hasCode ? station : { ...station, stationShortCode: key };
}
