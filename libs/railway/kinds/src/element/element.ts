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
] as const;
export type ElementKind = (typeof ELEMENT_KINDS)[number];

/** One entry of the element register. */
export interface Element {
  /** Always spelled `1.2.246.586.1.<class>.<number>`. */
  readonly id: string;
  readonly kind: ElementKind;
  /** An upper-case NFC station code. A section has both of its ends: `TPE-LPÄ`. */
  readonly station?: string;
  /** As route sets name it, such as `V0041`. */
  readonly name?: string;
  /** An operating point's Swedish name, for announcements. */
  readonly nameSv?: string;
  readonly nameEn?: string;
  /** Lower-case. */
  readonly signalType?: string;
}

/** Keyed by `element.id`. */
export type ElementRegister = ReadonlyMap<string, Element>;

/** The element's station, or both ends of a section. */
export function stationsOfElement(element: Element | undefined): string[] {
  return element?.station?.split('-') ?? [];
}
