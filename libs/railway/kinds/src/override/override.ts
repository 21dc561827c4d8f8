export type OverrideAction = 'SET' | 'HIDE' | 'RELEASE';

/** An operator's word on a call's track. It holds against routes and timetables until it is released. */
export interface Override {
  readonly trainNumber: string;
  readonly departureDate: string;
  readonly stationCode: string;
  /** Of the call's arrival or departure. Needed only where the train calls at the station twice. */
  readonly scheduledTime?: string;
  readonly action: OverrideAction;
  /** With `SET` alone. */
  readonly track?: string;
  readonly reason?: string;
  /** The name that it was sent under, which under access control is the operator's token's. */
  readonly author: string;
}
