import { RUMA_KEYS } from '@kulkutie/kinds';
import type { Outline, Part, Span } from './outline';

export interface Place extends Span {
  /** The field is not in the text, and this is the opening of what should hold it. */
  readonly isMissing: boolean;
}

/** A fault's path has our JSON's names. These are the other spellings of XML and of Digitraffic's form. */
const OTHER_NAMES = new Map([
  ['intermediateroutesection', 'intermediateroutesections'],
  ['commercialstationtrackid', 'commercialtrackid'],
  ['messagetime', 'timestamp'],
]);

const keyOf = (name: string): string => OTHER_NAMES.get(name.toLowerCase()) ?? name.toLowerCase();

const named = (parent: Part, name: string): Part[] =>
  parent.children.filter((child) => keyOf(child.name) === keyOf(name));

/** As the platform reads a field: under our name or any of RUMA's, the first that has a value. */
function namedInAnyForm(parent: Part, name: string): Part[] {
  const spellings = [name, ...(RUMA_KEYS.get(name) ?? [])]
    .map((path) => path.split('.').reduce((parts, step) => (parts[0] ? named(parts[0], step) : []), [parent]))
    .filter((parts) => parts.length > 0);
  return spellings.find(([first]) => !first?.isBlank) ?? spellings[0] ?? [];
}

/** A row is kept without its header, so its cell is known by the value that the fault quotes. Else it is the whole row. */
export function locateInRow(text: string, message: string): Place {
  const end = text.trimEnd().length;
  const start = Math.max(text.lastIndexOf('\n', end - 1), text.lastIndexOf('\r', end - 1)) + 1;
  const quoted = /^\S+ is "([^"]*)"/.exec(message)?.[1];
  const [cell, another] = [...text.slice(start, end).matchAll(/"[^"]*"|[^,;\t|]+/g)].filter(
    ([each]) => each.replace(/^"|"$/g, '').trim() === quoted,
  );
  if (!cell || another) return { start, end, isMissing: /^\S+ is missing/.test(message) };
  return { start: start + cell.index, end: start + cell.index + cell[0].length, isMissing: false };
}

/** Where a fault's field, such as `routeEnd.stationInformation.stationCode`, stands in the message as sent. */
export function locate({ root, brokenAt }: Outline, field: string): Place | undefined {
  if (field === '') {
    return brokenAt === undefined ? undefined : { start: brokenAt, end: brokenAt + 1, isMissing: false };
  }
  if (!root) return undefined;
  const message = insideEnvelope(root) ?? root;
  const [sections] = named(message, 'routesections');
  const spellings = [field, ...(sections ? [inDigitrafficForm(field, sections)] : [])];
  const { part, left } = spellings
    .map((path) => descend(message, path))
    .reduce((a, b) => (b.left < a.left ? b : a));
  return { start: part.start, end: left > 0 ? part.openingEnd : part.end, isMissing: left > 0 };
}

/** The message in a SOAP envelope, or in a list of one. */
function insideEnvelope(part: Part): Part | undefined {
  return part.isList ? part.children[0] : routeSetElementIn(part);
}

function routeSetElementIn(part: Part): Part | undefined {
  if (keyOf(part.name) === 'routesetmessage') return part;
  return part.children.map(routeSetElementIn).find((found) => found !== undefined);
}

/** Digitraffic has one flat list: the start first, the end last. */
function inDigitrafficForm(field: string, { children }: Part): string {
  return field
    .replace(/^routeStart/, 'routesections[0]')
    .replace(/^routeEnd/, `routesections[${Math.max(0, children.length - 1)}]`)
    .replace(/^intermediateRouteSections\[(\d+)]/, (_, nth: string) => `routesections[${Number(nth) + 1}]`)
    .replace(/^intermediateRouteSections$/, 'routesections')
    .replace('.stationInformation', '');
}

/** The deepest part on a path, and how many of its steps lead nowhere. */
function descend(message: Part, path: string): { part: Part; left: number } {
  const steps = path.match(/\[\d+]|[^.[]+/g) ?? [];
  let [part, namesakes] = [message, [message]];
  for (const [nth, step] of steps.entries()) {
    // XML has no lists: there, an index counts the elements of one name.
    const items = part.isList ? part.children : namesakes;
    namesakes = step.startsWith('[')
      ? items.slice(Number(step.slice(1, -1))).slice(0, 1)
      : namedInAnyForm(part, step);
    if (!namesakes[0]) return { part, left: steps.length - nth };
    part = namesakes[0];
  }
  return { part, left: 0 };
}
