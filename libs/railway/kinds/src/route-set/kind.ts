import { hash } from 'node:crypto';
import { addDays, helsinkiClock, helsinkiDay, helsinkiText, isRecord, words } from '@kulkutie/basics';
import { aboutRun, aboutStations, aboutText } from '../about';
import type { InputKindDefinition } from '../definition';
import { keys } from '../filing';
import { type CheckedRouteSet, checkRouteSet } from './check-route-set';
import { isDigitrafficForm, shapeOfDigitrafficRouteSet, speakerOf } from './digitraffic-form';
import { namesCommercialTrack, type RouteSet, type Section, sectionsOf } from './route-set';
import { routeSetDuplicates } from './route-set-duplicates';
import { shapeOfRouteSet } from './route-set-shape';
import { ROUTE_SET_SCHEMA } from './route-set.dto';

const ROUTE_TYPES = { T: 'Train route', S: 'Shunting route', C: 'Cancelled route' } as const;
/** What is left of the 200 characters that the log allows a stream's name. Encoded, `Ä` takes six. */
const MAX_SYSTEM_IN_STREAM = 177;

export const routeset: InputKindDefinition<RouteSet, CheckedRouteSet> = {
  title: 'Route set',
  schema: ROUTE_SET_SCHEMA,
  example: 'examples/route-set.json',
  formats: ['json', 'xml'],
  decoding: {
    // A SOAP header has a MessageID of its own.
    ownFields: new Set(['routetype', 'routestart', 'routeend', 'routesections']),
    reshape: (value, format) =>
      format === 'json' && isDigitrafficForm(value)
        ? { format: 'digitraffic', shape: shapeOfDigitrafficRouteSet(value) }
        : { format, shape: shapeOfRouteSet(value) },
  },
  registers: ['stations'],
  check: (shape, context, format) => checkRouteSet(shape, format === 'digitraffic', context),
  messageOf: ({ route }) => route,
  about: (shape) => ({
    messageId: aboutText(shape.messageId)?.replace(/^0+(?=\d+$)/, ''),
    clientSystem: aboutText(shape.clientSystem),
    ...aboutRun(shape),
    ...aboutStations(
      [shape.routeStart, shape.intermediateRouteSections, shape.routeEnd]
        .flat()
        .map((section) => fieldOf(fieldOf(section, 'stationInformation'), 'stationCode')),
    ),
  }),
  // One stream for a train run. Routes with no train share one for each system and hour, to keep it short.
  stream({ route }) {
    if (route.trainNumber !== undefined) return runStream(dayOf(route), route.trainNumber);
    const name = encodeURIComponent(route.clientSystem);
    const system = name.length <= MAX_SYSTEM_IN_STREAM ? name : hash('sha256', name);
    return `routeset-${helsinkiClock(Date.parse(route.timeStamp)).slice(0, 13)}-${system}`;
  },
  // Round midnight, a route with no departure date and its twin that has one lie under different days.
  twinStreams({ route: { trainNumber, departureDate, timeStamp } }) {
    if (trainNumber === undefined) return [];
    const setOn = helsinkiDay(Date.parse(timeStamp));
    if (departureDate) return departureDate === setOn ? [] : [runStream(setOn, trainNumber)];
    return [-2, -1, 1].map((days) => runStream(addDays(setOn, days), trainNumber));
  },
  orderingKey: ({ route }) => route.trainNumber ?? route.clientSystem,
  duplicates: routeSetDuplicates,
  facts: {
    station: (route) => route.routeEnd.stationInformation?.stationCode,
    stations: stationsOf,
    train: (route) => route.trainNumber,
    routeType: (route) => route.routeType,
    clientSystem: (route) => route.clientSystem.toUpperCase(),
    commercialTrack: namesCommercialTrack,
  },
  filing(route) {
    const date = dayOf(route);
    const found = speakerOf(route) ? [keys.clientSystem(route.clientSystem)] : [];
    if (route.trainNumber !== undefined) found.push(keys.train(route.trainNumber, date, 'routeset'));
    for (const station of new Set(stationsOf(route))) found.push(keys.stationDay(station, date));
    return { keys: found, happened: Date.parse(route.timeStamp), messageId: route.messageId?.toString() };
  },
  summary: (route) =>
    words(
      ROUTE_TYPES[route.routeType],
      route.messageId?.toString(),
      `from ${route.clientSystem}`,
      route.trainNumber && `for ${route.routeType === 'S' ? 'unit' : 'train'} ${route.trainNumber}`,
      `at ${helsinkiText(route.timeStamp)}:`,
      route.routeStart && fullName(route.routeStart),
      `to ${fullName(route.routeEnd)}`,
    ),
  tailLine: (route) =>
    words(
      `${route.routeType} route`,
      route.trainNumber && `for train ${route.trainNumber}`,
      route.routeStart && `from ${shortName(route.routeStart)}`,
      `to ${shortName(route.routeEnd)}`,
      `(${words(route.clientSystem, route.messageId?.toString())})`,
    ),
};

function runStream(day: string, trainNumber: string): string {
  return `routeset-${day}-${trainNumber}`;
}

/** As in Digitraffic, a route with no departure date goes under the Helsinki day on which it was set. */
function dayOf(route: RouteSet): string {
  return route.departureDate ?? helsinkiDay(Date.parse(route.timeStamp));
}

function stationsOf(route: RouteSet): string[] {
  return sectionsOf(route)
    .map((section) => section.stationInformation?.stationCode)
    .filter((code) => code !== undefined);
}

function fieldOf(value: unknown, name: string): unknown {
  return isRecord(value) ? value[name] : undefined;
}

function fullName({ sectionId, stationInformation: at }: Section): string {
  return words(at?.stationCode, sectionId, at?.commercialTrackId && `(track ${at.commercialTrackId})`);
}

function shortName({ sectionId, stationInformation: at }: Section): string {
  return words(at?.stationCode, at?.commercialTrackId ? `track ${at.commercialTrackId}` : sectionId);
}
