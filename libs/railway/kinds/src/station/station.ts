/** One entry of the station register, with Digitraffic's field names. */
export interface Station {
  /** Upper-case NFC. */
  readonly stationShortCode: string;
  readonly stationName: string;
  readonly stationNames?: { readonly fi?: string; readonly sv?: string; readonly en?: string };
  readonly stationUICCode?: number;
  readonly countryCode?: string;
  readonly type?: string;
  readonly passengerTraffic?: boolean;
  readonly longitude?: number;
  readonly latitude?: number;
}

export type StationRegister = ReadonlyMap<string, Station>;
