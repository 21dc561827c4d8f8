import type { Call } from '@kulkutie/api-types';
import type { Override } from '@kulkutie/kinds';

/** A call as the operator saw it. */
export interface Target extends Pick<Override, 'trainNumber' | 'departureDate' | 'stationCode' | 'basedOn'> {
  readonly callId: string;
  readonly shownTrack: string | null;
}

export function targetOf(
  { trainNumber, departureDate }: Pick<Target, 'trainNumber' | 'departureDate'>,
  { callId, stationCode, arrival, departure }: Call,
  basedOn = 'none',
): Target {
  const shownTrack = (departure ?? arrival)?.shownTrack ?? null;
  return { trainNumber, departureDate, stationCode, callId, shownTrack, basedOn };
}
