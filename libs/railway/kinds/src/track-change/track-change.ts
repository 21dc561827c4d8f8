export type TrackSource = 'ROUTE' | 'TIMETABLE' | 'OPERATOR';

/** What passenger information is told. */
export interface TrackChange {
  readonly change: 'CHANGED' | 'RESTORED' | 'WITHDRAWN' | 'CONFIRMED';
  readonly trainNumber: string;
  readonly departureDate: string;
  readonly stationCode: string;
  /** As on the board. Absent in what version 0.1.0 logged. */
  readonly callId?: string;
  readonly appliesTo: readonly ('ARRIVAL' | 'DEPARTURE')[];
  readonly scheduledTime: string;
  readonly plannedTrack: string | null;
  readonly previousTrack: string | null;
  readonly track: string;
  /** With `WITHDRAWN`: show no track at all. `track` is the last that was shown. */
  readonly hidden?: true;
  /** What gave the track. Absent in what version 0.1.0 logged, where it was always a route. */
  readonly source?: TrackSource;
  /** The route's TimeStamp. With no route, when the cause was received. */
  readonly routeSetAt: string;
  /** The event ID of the route set, the timetable or the override. */
  readonly causedBy: string;
  readonly text: { readonly fi: string; readonly sv: string; readonly en: string };
}

/** Names one visit of one run at a station, whatever later versions do to its times. */
export function callIdOf(
  run: Pick<TrackChange, 'departureDate' | 'trainNumber'>,
  stationCode: string,
  id: number,
): string {
  return `${run.departureDate}-${run.trainNumber}-${stationCode}-${id}`;
}
