/** What can be read of a rejected message, so that an audit finds it. */
export interface About {
  readonly messageId?: string;
  readonly clientSystem?: string;
  readonly trainNumber?: string;
  readonly departureDate?: string;
  readonly stationCodes?: readonly string[];
  readonly notificationId?: string;
}
