import type { ElementRegister } from './element';
import { shortElementId } from './element-id';

/** "TPE V0041", or the short ID of an element that the register does not name. */
export function elementName(id: string, elements: ElementRegister): string {
  const element = elements.get(id);
  if (element?.kind === 'operating-point' || element?.kind === 'section') {
    return element.name ?? element.station ?? shortElementId(id);
  }
  return [element?.station, element?.name ?? shortElementId(id)].filter(Boolean).join(' ');
}

/** One key for `V0041`, `v041` and, at TPE, `TPE V0041`: CTC systems and the register pad numbers differently. */
export function nameKey(station: string, name: string): string {
  const upper = name.normalize('NFC').trim().toUpperCase();
  const bare = upper.startsWith(`${station} `) ? upper.slice(station.length) : upper;
  return `${station} ${bare.replace(/(?<!\d)0+(?=\d)/g, '').replace(/\s+/g, '')}`;
}
