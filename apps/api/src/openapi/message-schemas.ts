import { ref, refs, TEXT, TEXT_BY_NAME, TIME, WHOLE } from '@kulkutie/api-types';
import { arrayOf, objectOf, type Schema } from '@kulkutie/basics';
import {
  definitionOf,
  FAULT_SCHEMA,
  IDENTIFIER_RANGE_SCHEMA,
  KINDS,
  LOCATION_SCHEMA,
  REJECTION_SCHEMA,
  SECTION_SCHEMA,
  TRACK_SOURCE_SCHEMA,
  VERDICT_SCHEMA,
  WORK_PART_SCHEMA,
} from '@kulkutie/kinds';
import { forReaders } from './for-readers';

/** The parts of messages that are components of their own. */
const PARTS = {
  Section: SECTION_SCHEMA,
  WorkPart: WORK_PART_SCHEMA,
  Location: LOCATION_SCHEMA,
  IdentifierRange: IDENTIFIER_RANGE_SCHEMA,
  Fault: FAULT_SCHEMA,
};
const PART_NAMES = new Map(Object.entries(PARTS).map(([name, schema]) => [schema, name]));

/** A list of events of any train has these too. */
const LOGGED = { 'id?': TEXT, 'time?': TIME, 'recordedAt?': TIME };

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
    timeTableRows: arrayOf(looseRow),
  };
  return { type: 'object', properties: { ...train, ...own }, required };
}

const SCHEMAS: Record<string, Schema> = {
  ...PARTS,
  ...Object.fromEntries(KIND_SCHEMAS),
  RouteSet: objectOf(
    { ...LOGGED, intermediateRouteSections: refs('Section') },
    definitionOf('routeset').schema,
  ),
  TrackChange: objectOf(
    {
      ...LOGGED,
      source: TRACK_SOURCE_SCHEMA,
      'override?': objectOf({ action: TEXT, author: TEXT, 'reason?': TEXT }),
    },
    definitionOf('trackchange').schema,
  ),
  Conflict: objectOf(LOGGED, definitionOf('conflict').schema),
  Hit: objectOf({ ...LOGGED, 'routeSetId?': TEXT }, definitionOf('conflict').schema),
  AcknowledgedHit: objectOf({ ...LOGGED, hit: ref('Hit') }, definitionOf('acknowledgement').schema),
  OverrideInForce: objectOf({ ...LOGGED, call: ref('Call') }, definitionOf('override').schema),
  Station: objectOf({ 'stationNames?': TEXT_BY_NAME }, definitionOf('stations').schema),
  Notification: notificationSchema(),
  Location: objectOf({ 'workPartIndex?': WHOLE }, LOCATION_SCHEMA),
  DigitrafficTrain: digitrafficTrainSchema(),
  Rejection: objectOf({ id: TEXT, time: TIME, recordedAt: TIME }, REJECTION_SCHEMA),
  Verdicts: objectOf({ results: arrayOf(VERDICT_SCHEMA), 'unanswered?': WHOLE }),
};

/** Each kind's own schema, with what an answer tells beside the event's data. */
export const MESSAGE_SCHEMAS = Object.fromEntries(
  Object.entries(SCHEMAS).map(([name, schema]) => [name, forReaders(schema, PART_NAMES)]),
);
