import type { TrackChange } from './track-change.dto';

export type { TrackChange, TrackSource } from './track-change.dto';

/** Names one visit of one run at a station, whatever later versions do to its times. */
export function callIdOf(
  run: Pick<TrackChange, 'departureDate' | 'trainNumber'>,
  stationCode: string,
  id: number,
): string {
  return `${run.departureDate}-${run.trainNumber}-${stationCode}-${id}`;
}
