import type { Element } from './element.dto';

export type { Element };

export const ELEMENT_KINDS = [
  'switch',
  'signal',
  'track',
  'balise',
  'level-crossing',
  'buffer',
  'stop-board',
  'boundary',
  'operating-point',
  'section',
  'platform',
  'track-circuit',
] as const;
export type ElementKind = (typeof ELEMENT_KINDS)[number];

export interface ElementRegister {
  get(id: string): Element | undefined;
  /** Those that have the key among their `keysOf`. A plain map of IDs has no such index. */
  under?(key: string): readonly Element[];
}

/** The codes that the entry itself gives: its station, or both ends of a section. */
export function stationsOfElement(element: Element | undefined): string[] {
  return element?.station?.split('-') ?? [];
}
