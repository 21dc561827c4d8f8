import { SECOND } from './durations';
import { PLACES } from './network';

export interface CtcSystem {
  readonly sender: string;
  readonly clientSystem: string;
  readonly format: 'json' | 'xml';
  /** How slow its clock is, in milliseconds. */
  readonly clockBehind: number;
}

const system = (sender: string, format: CtcSystem['format'], secondsBehind: number): CtcSystem => ({
  sender,
  clientSystem: sender.toUpperCase(),
  format,
  clockBehind: secondsBehind * SECOND,
});

const SOUTH = system('sim-south', 'xml', 20);
const WEST = system('sim-west', 'json', 100);
const EAST = system('sim-east', 'json', 0);
const NORTH = system('sim-north', 'xml', 180);

/** The system that sets a station's routes. */
export function ctcSystemAt(stationCode: string): CtcSystem {
  const place = PLACES.get(stationCode);
  if (!place) return EAST;
  if (place.latitude > 63.5) return NORTH;
  if (place.longitude > 25.5) return EAST;
  return place.latitude < 60.8 && place.longitude > 24 ? SOUTH : WEST;
}
