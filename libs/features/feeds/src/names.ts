// The formats share these, so that their IDs and words agree.
import { type CallView, destinationsOf, headingOf, type RunView } from '@kulkutie/calls';
import type { Station, StationRegister } from '@kulkutie/kinds';

/** No passenger track has this number. */
export const NO_TRACK = '0';

export interface Place {
  readonly stationCode: string;
  readonly name: string;
  /** False where GTFS has to do without the stop, as its station has no coordinates. */
  readonly placed: boolean;
}

export function placeOf(stationCode: string, register: StationRegister): Place {
  const station = register.get(stationCode);
  // With no register at all there is no GTFS for the realtime feeds to disagree with.
  const placed = register.size === 0 || hasCoordinates(station);
  return { stationCode, name: station ? nameOf(station) : stationCode, placed };
}

/** The destination on the board, for the departure of the call with this index. */
export function headsignOf(run: RunView, index: number, register: StationRegister): string {
  const { stationCode, departure } = run.calls[index] as CallView;
  const station = headingOf(
    Object.assign(destinationsOf(run, index), { stationCode, departure }),
    'departure',
  );
  return placeOf(station ?? '', register).name;
}

export function routeNameOf({ commuterLineID, trainType, trainNumber }: RunView): string {
  return commuterLineID || [trainType, trainNumber].filter(Boolean).join(' ');
}

export function hasCoordinates(station?: Station): boolean {
  return Boolean(station?.latitude && station.longitude);
}

export function nameOf({ stationName, stationNames }: Station): string {
  return stationNames?.fi ?? stationName.replace(/ asema$/, '');
}

export function platformId(stationCode: string, track: string | null): string {
  return `${asId(stationCode)}_${asId(track ?? NO_TRACK)}`;
}

/** SIRI's references are XML name tokens. */
export function asId(text: string): string {
  return text.replace(/[^A-Za-z0-9ÅÄÖåäö-]/g, (other) => (other === ' ' ? '_' : `.${other.charCodeAt(0)}.`));
}

export function secondsOf(time: string): number {
  return Math.floor(Date.parse(time) / 1000);
}
