/** What passenger information is told. */
export interface TrackChange {
  readonly change: 'CHANGED' | 'RESTORED' | 'WITHDRAWN' | 'CONFIRMED';
  readonly trainNumber: string;
  readonly departureDate: string;
  readonly stationCode: string;
  readonly appliesTo: readonly ('ARRIVAL' | 'DEPARTURE')[];
  readonly scheduledTime: string;
  readonly plannedTrack: string | null;
  readonly previousTrack: string | null;
  readonly track: string;
  readonly routeSetAt: string;
  /** The route set's event ID. */
  readonly causedBy: string;
  readonly text: { readonly fi: string; readonly sv: string; readonly en: string };
}
