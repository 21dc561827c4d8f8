import { CATALOG } from './catalog';
import type { InputKind, Kind } from './definitions';

export const KINDS = Object.keys(CATALOG) as readonly Kind[];
export const INPUT_KINDS = KINDS.filter((kind) => CATALOG[kind].formats.length > 0) as readonly InputKind[];

export function isInputKind(text: string): text is InputKind {
  return (INPUT_KINDS as readonly string[]).includes(text);
}

/** The type of an accepted or derived event, in the log and in CloudEvents alike. */
export function typeOfKind(kind: Kind): string {
  return `kulkutie.${kind}.v1`;
}

const KIND_BY_TYPE = new Map(KINDS.map((kind) => [typeOfKind(kind), kind]));

/** Undefined for the events that no destination gets. */
export function kindOfType(type: string): Kind | undefined {
  return KIND_BY_TYPE.get(type);
}
