import { type Fault, isRecord, type Sent, unwrapList } from '@kulkutie/basics';
import { type RouteSetShape, sectionsBetween } from './route-set-shape';

export function isDigitrafficForm(raw: Sent): boolean {
  return 'routesections' in raw || ('messageTime' in raw && !('routeEnd' in raw));
}

/** The first section is the start, the last the end, and a lone one the end. */
export function shapeOfDigitrafficRouteSet(raw: Sent): RouteSetShape {
  const listed = typeof raw.routesections === 'object' ? (raw.routesections ?? []) : [];
  const sections = unwrapList(listed, (each) => 'sectionId' in each || 'stationCode' in each).map(
    (section) => {
      if (!isRecord(section)) return section;
      const { sectionId, stationCode, stationUICCode, commercialTrackId } = section;
      return { sectionId, stationInformation: { stationCode, stationUICCode, commercialTrackId } };
    },
  );
  return {
    messageId: raw.messageId,
    timeStamp: raw.messageTime,
    clientSystem: raw.clientSystem,
    trainNumber: raw.trainNumber,
    departureDate: raw.departureDate,
    routeType: raw.routeType,
    routeStart: sections.length > 1 ? sections[0] : undefined,
    intermediateRouteSections: sections.slice(1, -1),
    routeEnd: sections.at(-1),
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
