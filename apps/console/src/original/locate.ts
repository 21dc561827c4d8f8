import { bareName, isMarkup } from '@kulkutie/basics';
import { CATALOG, RUMA_KEYS } from '@kulkutie/kinds';
import type { Outline, Part, Span } from './outline';

export interface Place extends Span {
  /** The field is not in the text, and this is the opening of what should hold it. */
  readonly isMissing: boolean;
}

/** A fault's path has our JSON's names. These are the other spellings of XML and of Digitraffic's form. */
const OTHER_NAMES = new Map([
  ['commercialstationtrackid', 'commercialtrackid'],
  ['messagetime', 'timestamp'],
]);

const SECTIONS = 'intermediateroutesections';

function keyOf(name: string): string {
  return /intermediate.{0,6}section/i.test(name)
    ? SECTIONS
    : (OTHER_NAMES.get(bareName(name)) ?? bareName(name));
}

const contentsOf = (part: Part): Part[] => part.children.filter(({ name }) => !isMarkup(name));

function named(parent: Part, name: string): Part[] {
  const among = (parts: Part[]): Part[] => parts.filter((part) => keyOf(part.name) === keyOf(name));
  const own = among(parent.children);
  // The element around the sections may have any name.
  return own.length > 0 || keyOf(name) !== SECTIONS ? own : among(parent.children.flatMap(contentsOf));
}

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
  const message = messageIn(root);
  const [sections] = named(message, 'routesections');
  const spellings = [field, ...(sections ? [inDigitrafficForm(field, sections)] : [])];
  const { part, left } = spellings
    .map((path) => descend([message], path.match(/\[\d+]|[^.[]+/g) ?? []))
    .reduce((a, b) => (b.left < a.left ? b : a));
  return { start: part.start, end: left > 0 ? part.openingEnd : part.end, isMissing: left > 0 };
}

/** As the platform finds a message in its envelope: by a field that only its kind has, or else by having two fields. */
function messageIn(root: Part): Part {
  const parts = [root];
  for (const part of parts) for (const child of contentsOf(part)) parts.push(child);
  // The kind is not known here, and a notification's parts have a `name` as a station does.
  const byOwnFields = Object.values(CATALOG).flatMap(
    ({ ownFields }) =>
      parts.find(({ children }) =>
        children.some(({ name }) => ownFields.includes(bareName(name)) && bareName(name) !== 'name'),
      ) ?? [],
  );
  return (
    byOwnFields[0] ??
    parts.find(({ name }) => keyOf(name) === 'routesetmessage') ??
    parts.find((part) => !part.isList && contentsOf(part).length > 1) ??
    (root.isList ? (root.children[0] ?? root) : root)
  );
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

interface Reached {
  readonly part: Part;
  /** How many steps lead nowhere. */
  readonly left: number;
}

/** The deepest part on a path from the first of some namesakes, through any wrapper that converters add. */
function descend(namesakes: readonly [Part, ...Part[]], steps: readonly string[]): Reached {
  const [[part], [step, ...rest]] = [namesakes, steps];
  if (step === undefined) return { part, left: 0 };
  // XML has no lists: there, an index counts the elements of one name.
  const items = part.isList ? part.children : namesakes;
  const [next, ...others] = step.startsWith('[')
    ? items.slice(Number(step.slice(1, -1))).slice(0, 1)
    : namedInAnyForm(part, step);
  const direct = next ? descend([next, ...others], rest) : { part, left: steps.length };
  const [inner, ...beside] = contentsOf(part);
  if (direct.left === 0 || !inner?.children.length || beside.some(({ name }) => name !== inner.name))
    return direct;
  const within = descend([inner, ...beside], steps);
  const isWrapper = keyOf(inner.name) === keyOf(part.name) && !part.isList;
  return within.left < direct.left || (isWrapper && within.left === direct.left) ? within : direct;
}
