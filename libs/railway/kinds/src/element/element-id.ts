import type { ElementKind } from './element';

const PREFIX = '1.2.246.586.1.';
const SPELLINGS = /^(?:1\.2\.246\.586\.1\.|(?:1\.2\.246|x\.x\.xxx)\.LIVI\.INFRA\.)?(\d{1,4}\.\d{1,30})$/i;

const KIND_BY_CLASS = new Map<string, ElementKind>([
  ['11', 'balise'],
  ['14', 'signal'],
  ['23', 'level-crossing'],
  ['24', 'switch'],
  ['39', 'operating-point'],
  ['40', 'section'],
  ['44', 'track'],
]);

/** The one spelling that we keep, from any of RUMA's three or from the short `24.118630`. */
export function normaliseElementId(text: string): string | undefined {
  const short = SPELLINGS.exec(text.trim())?.[1];
  return short === undefined ? undefined : PREFIX + short;
}

/** `24.118630`, from a normalised ID. */
export function shortElementId(id: string): string {
  return id.startsWith(PREFIX) ? id.slice(PREFIX.length) : id;
}

/** What the class number in a normalised ID says. Undefined for a class that we do not know. */
export function kindOfElementId(id: string): ElementKind | undefined {
  return KIND_BY_CLASS.get(shortElementId(id).split('.')[0] ?? '');
}
