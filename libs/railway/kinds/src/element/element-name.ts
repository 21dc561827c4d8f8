import type { Element, ElementRegister } from './element';
import { shortElementId } from './element-id';

/** "TPE V0041" for an element, and "Tampere asema" for a place. */
export function nameOfElement({ id, kind, station, name }: Element): string {
  if (kind === 'operating-point' || kind === 'section') return name ?? station ?? shortElementId(id);
  const own = name ?? shortElementId(id);
  return station === undefined || own.toUpperCase().startsWith(`${station} `) ? own : `${station} ${own}`;
}

/** An element's name, or the short ID of one that is not in the register. */
export function elementName(id: string, elements: ElementRegister): string {
  const element = elements.get(id);
  return element ? nameOfElement(element) : shortElementId(id);
}

/** One key for `V0041`, `v041` and, at TPE, `TPE V0041`: CTC systems and the register pad numbers differently. */
export function nameKey(station: string, name: string): string {
  const upper = name.normalize('NFC').trim().toUpperCase();
  const bare = upper.startsWith(`${station} `) ? upper.slice(station.length) : upper;
  return `${station} ${bare.replace(/(?<!\d)0+(?=\d)/g, '').replace(/\s+/g, '')}`;
}
