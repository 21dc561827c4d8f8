import { contentsOf, hasAnyField, type InputKind, isBlank, isRecord, STATION_CODE } from '@kulkutie/basics';
import { repairText } from '@kulkutie/formats';

type Fields = Readonly<Record<string, unknown>>;

/** Fields that a message has and no envelope does. A SOAP header has a MessageID of its own. */
const TELLTALES: Partial<Record<InputKind, ReadonlySet<string>>> = {
  routeset: new Set(['routetype', 'routestart', 'routeend', 'routesections']),
  timetable: new Set(['trainnumber', 'timetablerows']),
  stations: new Set(['stationshortcode', 'stationname', 'shortcode', 'name']),
};

function isMessage(kind: InputKind, value: unknown): boolean {
  if (!isRecord(value)) return false;
  const telltales = TELLTALES[kind];
  return telltales ? hasAnyField(value, telltales) : contentsOf(value).length > 1;
}

/**
 * The messages in a JSON value: itself, or those in an envelope such as GraphQL's `{"data": {"trains": […]}}`.
 * What stands in a list of messages is kept even if it is none, so that it gets a verdict.
 */
export function messagesIn(kind: InputKind, value: unknown): unknown[] {
  if (Array.isArray(value)) {
    const found = value.map((item) => messagesIn(kind, item));
    if (found.every((messages) => messages.length === 0)) return [];
    return found.flatMap((messages, index): unknown[] => (messages.length > 0 ? messages : [value[index]]));
  }
  if (!isRecord(value)) return [];
  if (isMessage(kind, value)) return [value];
  const entries = contentsOf(value);
  if (kind === 'stations' && entries.some(isKeyedStation)) return entries.map(keyedStation);
  const inner = entries.map(([, item]) => item);
  const isKeyedList = inner.filter((item) => isMessage(kind, item)).length > 1;
  return isKeyedList ? messagesIn(kind, inner) : inner.flatMap((item) => messagesIn(kind, item));
}

function codeIn(key: string): string | undefined {
  return /^\d+$/.test(key) ? undefined : STATION_CODE.read(repairText(key));
}

/** `"PSL": {"stationName": "Pasila"}`, or `"PSL": "Pasila"`. */
function isKeyedStation([key, value]: [string, unknown]): boolean {
  const code = codeIn(key);
  return code !== undefined && (typeof value === 'string' ? code === key : isMessage('stations', value));
}

function keyedStation([key, value]: [string, unknown]): Fields {
  const station = isRecord(value) ? value : { stationName: value };
  const hasCode = !isBlank(station.stationShortCode ?? station.shortCode);
  return hasCode ? station : { ...station, stationShortCode: key };
}
