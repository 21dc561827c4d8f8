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
] as const;
export type ElementKind = (typeof ELEMENT_KINDS)[number];

/** Keyed by `element.id`. */
export type ElementRegister = ReadonlyMap<string, Element>;

/** The element's station, or both ends of a section. */
export function stationsOfElement(element: Element | undefined): string[] {
  return element?.station?.split('-') ?? [];
}
