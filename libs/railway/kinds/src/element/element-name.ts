import { normaliseStationCode } from '@kulkutie/basics';
import type { Element } from './element';
import { shortElementId } from './element-id';

/** "TPE V0041" for an element, and "Tampere asema" for a place. */
export function nameOfElement({ id, kind, station, name }: Element): string {
  if (kind === 'operating-point' || kind === 'section') return name ?? station ?? shortElementId(id);
  const own = name ?? shortElementId(id);
  return station === undefined || own.toUpperCase().startsWith(`${station} `) ? own : `${station} ${own}`;
}

/** `ROI`, of `ROI V0603` or `ROI_V603`. */
export function stationBefore(name: string): string | undefined {
  const code = /^(\p{L}[\p{L}\d]{1,3})[ _]\S/u.exec(name.normalize('NFC').trim())?.[1];
  return code && normaliseStationCode(code);
}

/** One key for `V0041`, `v041` and, at TPE, `TPE V0041` and `TPE_V41`: CTC systems and the register spell differently. */
export function nameKey(station: string, name: string): string {
  const upper = name.normalize('NFC').trim().toUpperCase();
  const hasStation = upper.startsWith(`${station} `) || upper.startsWith(`${station}_`);
  const bare = hasStation ? upper.slice(station.length + 1) : upper;
  return `${station} ${bare.replace(/(?<!\d)0+(?=\d)/g, '').replace(/\s+/g, '')}`;
}
