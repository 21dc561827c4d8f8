import type { Call } from '@kulkutie/api-types';
import { lastRowOf } from '@kulkutie/calls';
import type { Override } from '@kulkutie/kinds';

/** A call as the operator saw it. */
export interface Target extends Pick<Override, 'trainNumber' | 'departureDate' | 'stationCode' | 'basedOn'> {
  readonly callId: string;
  readonly shownTrack: string | null;
}

export function targetOf(
  { trainNumber, departureDate }: Pick<Target, 'trainNumber' | 'departureDate'>,
  call: Call,
  basedOn = 'none',
): Target {
  const [{ callId, stationCode }, { shownTrack }] = [call, lastRowOf(call)];
  return { trainNumber, departureDate, stationCode, callId, shownTrack, basedOn };
}
