import type { Element, Station } from '@kulkutie/kinds';
import { type Place, PLACES } from './network';
import { jsonStep, type Step } from './step';
import { namesAround } from './track-layout';

/** Twelve digits that start with 999, to stay clear of real elements. */
function idOf(elementClass: number, place: Place, serial: number): string {
  return `1.2.246.586.1.${elementClass}.999${String(place.uic * 10_000 + serial).padStart(9, '0')}`;
}

export function operatingPointOf(place: Place): Element {
  return { id: idOf(39, place, 0), kind: 'operating-point', station: place.code, name: place.name };
}

export function elementsAround(
  place: Place,
  track: number,
): Record<'switchIn' | 'track' | 'switchOut', Element> {
  const names = namesAround(String(track));
  // The register writes V0105 where a CTC system writes V105.
  const aSwitch = (name: string): Element => ({
    id: idOf(24, place, Number(name.slice(1))),
    kind: 'switch',
    station: place.code,
    name: `V0${name.slice(1)}`,
  });
  return {
    switchIn: aSwitch(names.switchIn),
    track: { id: idOf(44, place, track), kind: 'track', station: place.code, name: names.track },
    switchOut: aSwitch(names.switchOut),
  };
}

/** The station and element registers of the simulated network, an entry a message. */
export function* registerScript(at: number): Generator<Step> {
  for (const { code, name, nameSv, uic, longitude, latitude } of PLACES.values()) {
    const station: Station = {
      stationShortCode: code,
      stationName: name,
      ...(nameSv && { stationNames: { sv: nameSv } }),
      stationUICCode: uic,
      countryCode: 'FI',
      type: 'STATION',
      passengerTraffic: true,
      longitude,
      latitude,
    };
    yield jsonStep(at, 'sim-registers', 'stations', station);
  }
  for (const place of PLACES.values()) {
    const tracks = Array.from({ length: place.tracks }, (_, index) => elementsAround(place, index + 1));
    for (const element of [operatingPointOf(place), ...tracks.flatMap((each) => Object.values(each))]) {
      yield jsonStep(at, 'sim-registers', 'elements', element);
    }
  }
}
