import { definitionOf, KINDS, LOCATION_SCHEMA, TRACK_SOURCE_SCHEMA } from '@kulkutie/kinds';
import {
  DATE,
  FLAG,
  listOf,
  object,
  oneOf,
  ref,
  type Schema,
  TEXT,
  TEXT_OR_NULL,
  TIME,
  WHOLE,
} from './schema-forms';

const NAMES = { type: 'object', additionalProperties: TEXT };
/** A list of events of any train has these too. */
const LOGGED = { 'id?': TEXT, 'time?': TIME, 'recordedAt?': TIME };
const HEADING = {
  trainNumber: TEXT,
  departureDate: DATE,
  'trainType?': TEXT,
  'commuterLineID?': TEXT,
  'origin?': TEXT,
  'terminus?': TEXT,
  cancelled: FLAG,
  'carriesPassengers?': FLAG,
};
const CALL = { callId: TEXT, stationCode: TEXT, 'arrival?': ref('CallRow'), 'departure?': ref('CallRow') };

const KIND_SCHEMAS = KINDS.map(definitionOf).map(({ title, schema }): [string, Schema] => [
  title.replace(/ (.)/g, (_, letter: string) => letter.toUpperCase()),
  schema,
]);

/** Track work or a restriction, without what the log adds to it. */
function notificationSchema(): Schema {
  const [work, restriction] = [definitionOf('trackwork').schema, definitionOf('restriction').schema];
  const { change, ...properties } = { ...(restriction.properties as Schema), ...(work.properties as Schema) };
  const inBoth = (name: string): boolean =>
    name in properties && (restriction.required as string[]).includes(name);
  return { type: 'object', properties, required: (work.required as string[]).filter(inBoth) };
}

/** A timetable without what the log adds, and with the blanks that Digitraffic gives. */
function digitrafficTrainSchema(): Schema {
  const { properties, required } = definitionOf('timetable').schema;
  const { asSent, latest, carriesPassengers, timeTableRows, ...train } = properties as Record<string, Schema>;
  const row = timeTableRows?.items as Schema;
  const looseRow = {
    ...row,
    properties: { ...(row.properties as Schema), commercialTrack: TEXT },
    required: (row.required as string[]).filter((name) => name !== 'commercialStop'),
  };
  const own = {
    trainNumber: { type: ['integer', 'string'] },
    commuterLineID: TEXT,
    timeTableRows: listOf(looseRow),
  };
  return { type: 'object', properties: { ...train, ...own }, required };
}

export const RAILWAY_SCHEMAS = {
  ...Object.fromEntries(KIND_SCHEMAS),
  // Answers that tell a little more than an event's data.
  RouteSet: object(
    { ...LOGGED, intermediateRouteSections: listOf('Section') },
    definitionOf('routeset').schema,
  ),
  TrackChange: object({ ...LOGGED, source: TRACK_SOURCE_SCHEMA }, definitionOf('trackchange').schema),
  Conflict: object(LOGGED, definitionOf('conflict').schema),
  Station: object({ 'stationNames?': NAMES }, definitionOf('stations').schema),
  Notification: notificationSchema(),
  Location: object({ 'workPartIndex?': WHOLE }, LOCATION_SCHEMA),
  DigitrafficTrain: digitrafficTrainSchema(),
  DigitrafficRouteSet: object({
    version: WHOLE,
    messageTime: TIME,
    'trainNumber?': TEXT,
    'departureDate?': DATE,
    routeType: oneOf('T', 'S', 'C'),
    clientSystem: TEXT,
    'messageId?': TEXT,
    routesections: listOf(object({ 'sectionId?': TEXT, 'stationCode?': TEXT, 'commercialTrackId?': TEXT })),
  }),
  CallRow: object({
    scheduledTime: TIME,
    'estimatedTime?': TIME,
    'actualTime?': TIME,
    expectedTime: TIME,
    plannedTrack: TEXT_OR_NULL,
    shownTrack: TEXT_OR_NULL,
    'hidden?': FLAG,
    'overriddenRouteTrack?': TEXT,
    trackSource: TRACK_SOURCE_SCHEMA,
    certainty: oneOf('PLANNED', 'CONFIRMED', 'WITHDRAWN'),
    changed: FLAG,
    cancelled: FLAG,
    commercialStop: FLAG,
    'lastChange?': ref('TrackChange'),
  }),
  StationBoard: object({
    stationCode: TEXT,
    from: TIME,
    to: TIME,
    calls: listOf(object({ ...HEADING, ...CALL, 'via?': TEXT, 'cameVia?': TEXT })),
    'nearestCall?': TIME,
  }),
  TrainRun: object({
    ...HEADING,
    'timetableId?': TEXT,
    calls: listOf(object(CALL)),
    routeSets: listOf('RouteSet'),
    trackChanges: listOf('TrackChange'),
    conflicts: listOf('Conflict'),
  }),
  NotificationStatus: object({ id: TEXT, version: WHOLE, modified: TIME }),
  FeatureCollection: object({
    type: oneOf('FeatureCollection'),
    features: listOf(
      object({
        type: oneOf('Feature'),
        geometry: { type: ['object', 'null'] },
        properties: { type: 'object' },
      }),
    ),
  }),
  NotificationVersion: object({
    kind: oneOf('trackwork', 'restriction'),
    eventId: TEXT,
    time: TIME,
    recordedAt: TIME,
    notification: ref('Notification'),
  }),
  NotificationList: object({ notifications: listOf('NotificationVersion'), 'next?': TEXT, names: NAMES }),
  NotificationImpact: object({
    routes: listOf('Impact'),
    calls: listOf(
      object({
        trainNumber: TEXT,
        departureDate: DATE,
        'trainType?': TEXT,
        'commuterLineID?': TEXT,
        carriesPassengers: FLAG,
        callId: TEXT,
        stationCode: TEXT,
        severity: oneOf('CONFLICT', 'NOTICE'),
        reason: TEXT,
        elementId: TEXT,
        elementName: TEXT,
        scheduledTime: TIME,
        expectedTime: TIME,
        'actualTime?': TIME,
        shownTrack: TEXT_OR_NULL,
      }),
    ),
    'more?': FLAG,
    unplaced: listOf(TEXT),
  }),
  Hit: object({ ...LOGGED, 'routeSetId?': TEXT }, definitionOf('conflict').schema),
  Hits: object({
    open: listOf('Hit'),
    'more?': FLAG,
    acknowledged: listOf(object({ ...LOGGED, hit: ref('Hit') }, definitionOf('acknowledgement').schema)),
  }),
  OverrideInForce: object({ ...LOGGED, call: object(CALL) }, definitionOf('override').schema),
  NotificationHistory: object({
    id: TEXT,
    versions: listOf('NotificationVersion'),
    names: NAMES,
    conflicts: listOf('Conflict'),
  }),
};
