import {
  type Fault,
  fault,
  fieldNamesOf,
  type FieldType,
  hasEnough,
  isBlank,
  isRecord,
  isStationCode,
  quote,
  type Sent,
  STATION_CODE,
  TRAIN_NUMBER,
  unknownFieldsIn,
  unwrapList,
} from '@kulkutie/basics';
import { MESSAGE_ID, StationInformation } from './route-set.dto';
import { type RouteSetShape, sectionsBetween } from './route-set-shape';

const UNKNOWN = 'UNKNOWN';
const ROUTE_NAMES = new Set(
  'version messageId messageTime clientSystem trainNumber departureDate routeType routesections'.split(' '),
);
const SECTION_NAMES = new Set(['sectionId', ...fieldNamesOf(StationInformation)]);

export function isDigitrafficForm(raw: Sent): boolean {
  return 'routesections' in raw || ('messageTime' in raw && !('routeEnd' in raw));
}

/** The CTC system that a route set shows to be alive. A stand-in name would soon count as a system that has gone silent. */
export function speakerOf({ clientSystem }: { readonly clientSystem?: unknown }): string | undefined {
  return isBlank(clientSystem) || clientSystem === UNKNOWN ? undefined : String(clientSystem).trim();
}

export function shapeOfDigitrafficRouteSet(raw: Sent): RouteSetShape {
  const listed = typeof raw.routesections === 'object' ? (raw.routesections ?? []) : [];
  const sent = unwrapList(listed, (each) => 'sectionId' in each || 'stationCode' in each);
  const unknownFields = [
    ...unknownFieldsIn([raw], ROUTE_NAMES),
    ...unknownFieldsIn(sent.filter(isRecord), SECTION_NAMES, (index) => `routesections[${index}]`),
  ].map(({ field }) => field);
  const sections = sent.map((section) => {
    if (!isRecord(section)) return section;
    const { sectionId, stationCode, stationUICCode, commercialTrackId } = section;
    return { sectionId, stationInformation: { stationCode, stationUICCode, commercialTrackId } };
  });
  return {
    messageId: raw.messageId,
    timeStamp: raw.messageTime,
    clientSystem: raw.clientSystem,
    trainNumber: raw.trainNumber,
    departureDate: raw.departureDate,
    routeType: raw.routeType,
    ...routeOver(sections),
    ...(unknownFields.length > 0 && { unknownFields }),
  };
}

/** The first section is the start, the last the end, and a lone one the end. */
function routeOver(sections: readonly unknown[]): RouteSetShape {
  return {
    routeStart: sections.length > 1 ? sections[0] : undefined,
    intermediateRouteSections: sections.slice(1, -1),
    routeEnd: sections.at(-1),
  };
}

/** Digitraffic's columns allow more than the specification, and a route is worth having without such a value. */
export function withoutUnfit(shape: RouteSetShape, warnings: Fault[]): RouteSetShape {
  const warn = (field: string, complaint: string): void => {
    if (!hasEnough(warnings)) warnings.push(fault('DROPPED_FIELD', field, complaint));
  };
  const fit = (field: string, value: unknown, type: FieldType<unknown>): unknown => {
    if (isBlank(value) || type.read(value) !== undefined) return isBlank(value) ? undefined : value;
    return warn(field, `is ${quote(value)}, and was left out; it must be ${type.expected}`);
  };
  const listed = [shape.routeStart ?? [], sectionsBetween(shape), shape.routeEnd ?? []].flat();
  const sections = listed.flatMap((section: unknown, index) => {
    if (!isRecord(section) || !isRecord(section.stationInformation)) return [section];
    const { sectionId, stationInformation: at } = section;
    const path = `routesections[${index}]`;
    if (typeof at.stationCode === 'string' && isStationCode(at.stationCode)) return [section];
    if (fit(`${path}.stationCode`, at.stationCode, STATION_CODE) !== undefined) return [section];
    if (!isBlank(at.commercialTrackId)) warn(`${path}.commercialTrackId`, 'has no station, and was left out');
    if (!isBlank(sectionId)) return [{ sectionId }];
    warn(path, 'has neither a sectionId nor a station, and was left out');
    return [];
  });
  if (sections.length === 0) {
    warn('routesections', `names no section, so the route's end is given as ${UNKNOWN}`);
    sections.push({ sectionId: UNKNOWN });
  }
  if (isBlank(shape.clientSystem)) warn('clientSystem', `is missing, and is given as ${UNKNOWN}`);
  return {
    ...shape,
    messageId: fit('messageId', shape.messageId, MESSAGE_ID),
    clientSystem: isBlank(shape.clientSystem) ? UNKNOWN : shape.clientSystem,
    trainNumber: fit('trainNumber', shape.trainNumber, TRAIN_NUMBER),
    ...routeOver(sections),
  };
}

/** A fault's field is always ours, so its message also tells where the sender has that field. */
export function withDigitrafficName(error: Fault, shape: RouteSetShape): Fault {
  const between = sectionsBetween(shape).length;
  const theirs = error.field
    .replace('timeStamp', 'messageTime')
    .replace('.stationInformation', '')
    .replace(/^routeStart/, 'routesections[0]')
    .replace(
      /^intermediateRouteSections\[(\d+)]/,
      (_, index: string) => `routesections[${Number(index) + 1}]`,
    )
    .replace(/^routeEnd/, `routesections[${shape.routeStart === undefined ? 0 : between + 1}]`);
  if (theirs === error.field) return error;
  return { ...error, message: `${error.message} (${theirs} in Digitraffic's form)` };
}
