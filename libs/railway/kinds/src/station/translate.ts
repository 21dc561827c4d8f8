import type { Element } from '../element/element';
import type { Station } from './station';

/** Digitraffic's station register has only Finnish names. Operating points have the others. */
export function namesStation({ kind, nameSv, nameEn }: Element): boolean {
  return kind === 'operating-point' && (nameSv ?? nameEn) !== undefined;
}

/** A station's own names come first. */
export function translated(station: Station, point: Element | undefined): Station {
  if (!point) return station;
  return { ...station, stationNames: { sv: point.nameSv, en: point.nameEn, ...station.stationNames } };
}
