import { PLACES } from './network';

export interface CtcSystem {
  readonly sender: string;
  readonly clientSystem: string;
  readonly format: 'json' | 'xml';
}

const system = (sender: string, format: CtcSystem['format']): CtcSystem => ({
  sender,
  clientSystem: sender.toUpperCase(),
  format,
});

const SOUTH = system('sim-south', 'xml');
const WEST = system('sim-west', 'json');
const EAST = system('sim-east', 'json');
const NORTH = system('sim-north', 'xml');

/** The system that sets a station's routes. */
export function ctcSystemAt(stationCode: string): CtcSystem {
  const place = PLACES.get(stationCode);
  if (!place) return EAST;
  if (place.latitude > 63.5) return NORTH;
  if (place.longitude > 25.5) return EAST;
  return place.latitude < 60.8 && place.longitude > 24 ? SOUTH : WEST;
}
