/** Train route, shunting route, or the cancelling of a route. */
export type RouteType = 'T' | 'S' | 'C';

export interface StationInformation {
  /** Upper-case NFC. */
  readonly stationCode: string;
  readonly stationUICCode?: string;
  readonly commercialTrackId?: string;
}

export interface Section {
  readonly sectionId?: string;
  readonly stationInformation?: StationInformation;
}

/** A route set after checking and normalising. What is absent is left out, never null. */
export interface RouteSet {
  /** Absent only in Digitraffic's form. */
  readonly messageId?: number;
  /** UTC, as `Date#toISOString` writes it. */
  readonly timeStamp: string;
  readonly clientSystem: string;
  readonly trainNumber?: string;
  /** The Helsinki day, YYYY-MM-DD. */
  readonly departureDate?: string;
  readonly routeType: RouteType;
  /** Absent only in Digitraffic's form. */
  readonly routeStart?: Section;
  readonly intermediateRouteSections: readonly Section[];
  readonly routeEnd: Section;
  readonly form?: 'digitraffic';
}

/** Every section, in the order that the train passes them. */
export function sectionsOf(route: RouteSet): Section[] {
  return [
    ...(route.routeStart ? [route.routeStart] : []),
    ...route.intermediateRouteSections,
    route.routeEnd,
  ];
}

export function namesCommercialTrack(route: RouteSet): boolean {
  return sectionsOf(route).some((section) => section.stationInformation?.commercialTrackId !== undefined);
}
