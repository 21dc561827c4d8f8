import {
  attributesOf,
  bareName,
  contentsOf,
  fieldNamesOf,
  hasAnyField,
  isBlank,
  isMarkup,
  isRecord,
  MAX_UNKNOWN_FIELDS,
  pathOf,
  type Sent,
  unwrapList,
  unwrapValue,
} from '@kulkutie/basics';
import { RouteSet, Section, StationInformation } from './route-set.dto';

type Fields = Record<string, unknown>;

/** A route set with our field names, whatever its format. The values are as they were sent, unchecked. */
export interface RouteSetShape extends Sent {
  /** The paths of the first few fields that mean nothing to us. */
  readonly unknownFields?: readonly string[];
}

export function sectionsBetween({ intermediateRouteSections: listed }: RouteSetShape): readonly unknown[] {
  return Array.isArray(listed) ? listed : [];
}

/** Of two values under two names of one field, neither wins. No field takes a list of lists. */
const GIVEN_TWICE = [[]];

/** Finds a field by its name in any letter case, or by another name for it. */
function namesOf(fields: string[], aliases: Record<string, string> = {}): ReadonlyMap<string, string> {
  const names = [...fields.map((field) => [field, field] as const), ...Object.entries(aliases)];
  return new Map(names.flatMap(([name, field]) => spellingsOf(name).map((spelling) => [spelling, field])));
}

/** The usual spellings, `sectionId` and `SectionID`, are found without changing their case. */
function spellingsOf(name: string): string[] {
  const inXml = name.charAt(0).toUpperCase() + name.slice(1).replace(/Id$/, 'ID');
  return [name, inXml, name.toLowerCase()];
}

const ROUTE_NAMES = namesOf([...fieldNamesOf(RouteSet), 'routeStart', 'routeEnd'], {
  IntermediateRouteSection: 'intermediateRouteSections',
});
const SECTION_NAMES = namesOf([...fieldNamesOf(Section), 'stationInformation']);
const STATION_NAMES = namesOf(fieldNamesOf(StationInformation), {
  CommercialStationTrackID: 'commercialTrackId',
});

const SECTION_FIELDS = new Set(['sectionid', 'stationinformation']);
const LIST_ITEM = new Set(['intermediateroutesection', 'intermediateroutesections']);

const isSection = (record: Sent): boolean => hasAnyField(record, SECTION_FIELDS);

/** From our JSON, from XML read as a tree, or from what a converter makes of XML. */
export function shapeOfRouteSet(raw: Sent): RouteSetShape {
  const unknownFields: string[] = [];
  const shape = renamed(raw, ROUTE_NAMES, '', unknownFields);
  const section = (sent: unknown, path: string): unknown => {
    if (!isRecord(sent)) return sent;
    const [value, ...others] = unwrapList(sent, isSection);
    if (others.length > 0) return [value, ...others];
    if (!isRecord(value)) return value;
    const fields = renamed(value, SECTION_NAMES, path, unknownFields);
    if (isRecord(fields.stationInformation)) {
      const stationPath = `${path}.stationInformation`;
      fields.stationInformation = renamed(
        fields.stationInformation,
        STATION_NAMES,
        stationPath,
        unknownFields,
      );
    }
    return fields;
  };
  const between = shape.intermediateRouteSections;
  shape.routeStart = section(shape.routeStart, 'routeStart');
  // XML cannot tell one section from a list of one.
  if (isRecord(between) && Object.keys(between).length === 0) shape.intermediateRouteSections = [];
  else if (isRecord(between) || Array.isArray(between)) {
    shape.intermediateRouteSections = unwrapList(between, isSection).map((value, index) =>
      section(value, pathOf('intermediateRouteSections', index)),
    );
  }
  shape.routeEnd = section(shape.routeEnd, 'routeEnd');
  if (unknownFields.length > 0) shape.unknownFields = unknownFields;
  return shape;
}

function renamed(raw: Sent, names: ReadonlyMap<string, string>, path: string, unknown: string[]): Fields {
  const fields: Fields = {};
  const leaveOut = (parent: string, name: string): void => {
    if (unknown.length < MAX_UNKNOWN_FIELDS) unknown.push(pathOf(parent, name.slice(0, 60)));
  };
  let allLists: boolean | undefined;
  const read = (name: string, sent: unknown): void => {
    const isWrapped = isRecord(sent) || (Array.isArray(sent) && (allLists ??= isAllLists(raw)));
    const element: unknown = isWrapped && Array.isArray(sent) && sent.length === 1 ? sent[0] : sent;
    const attributes = isWrapped && isRecord(element) ? attributesOf(element).map(([key]) => key) : [];
    const unwrapped = isWrapped ? unwrapValue(sent) : sent;
    const value = unwrapped === undefined && attributes.some(isPartOfSection) ? element : unwrapped;
    const field = names.get(name) ?? names.get(bareName(name)) ?? wrappedField(names, name, value);
    if (field === undefined) return leaveOut(path, name);
    if (value !== element) for (const key of attributes) leaveOut(pathOf(path, field), key);
    if (isBlank(value)) return;
    const earlier = fields[field];
    fields[field] = earlier === undefined || earlier === value ? value : GIVEN_TWICE;
  };
  for (const name in raw) if (names.has(name) || !isMarkup(name)) read(name, raw[name]);
  for (const [name, value] of attributesOf(raw)) read(name, value);
  return fields;
}

function isPartOfSection(name: string): boolean {
  return SECTION_NAMES.has(bareName(name)) || STATION_NAMES.has(bareName(name));
}

/** Each tool has its own name for the element around a list: `ArrayOfIntermediateRouteSection`, `Sections`. */
function wrappedField(names: ReadonlyMap<string, string>, name: string, value: unknown): string | undefined {
  if (typeof value !== 'object') return undefined;
  const wraps = /intermediate.{0,6}section/i.test(name) || (isRecord(value) && hasAnyField(value, LIST_ITEM));
  return wraps ? names.get('intermediateRouteSections') : undefined;
}

/** Some converters make a list of every element. Elsewhere a list in place of a value is a fault. */
function isAllLists(raw: Sent): boolean {
  return contentsOf(raw).every(([, value]) => Array.isArray(value));
}
