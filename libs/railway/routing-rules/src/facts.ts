import type { Kind } from '@kulkutie/basics';
import {
  type Conflict,
  type Element,
  namesCommercialTrack,
  type Notification,
  operatingPointsOf,
  type RouteSet,
  sectionsOf,
  type Station,
  stationsOfElement,
  type Timetable,
  type TrackChange,
} from '@kulkutie/kinds';

/** What rules can ask about an event. */
export interface Facts {
  readonly kind: Kind;
  /** The one station in the outgoing subject. A route set's is its end's. */
  readonly station?: string;
  readonly train?: string;
  /** Every station that the event names. */
  readonly stations?: readonly string[];
  readonly routeType?: string;
  /** Upper-case. */
  readonly clientSystem?: string;
  readonly commercialTrack?: boolean;
  readonly state?: string;
  readonly restrictionType?: string;
  readonly operatingPoint?: readonly string[];
}

/** `data` is that of an accepted or derived event of this kind, so it is already checked and normalised. */
export function factsOf(kind: Kind, data: unknown): Facts {
  switch (kind) {
    case 'routeset': {
      const route = data as RouteSet;
      return {
        kind,
        station: route.routeEnd.stationInformation?.stationCode,
        train: route.trainNumber,
        stations: sectionsOf(route)
          .map((section) => section.stationInformation?.stationCode)
          .filter((code) => code !== undefined),
        routeType: route.routeType,
        clientSystem: route.clientSystem.toUpperCase(),
        commercialTrack: namesCommercialTrack(route),
      };
    }
    case 'timetable': {
      const { trainNumber, timeTableRows } = data as Timetable;
      return { kind, train: trainNumber, stations: timeTableRows.map((row) => row.stationShortCode) };
    }
    case 'trackchange':
    case 'conflict': {
      const { stationCode, trainNumber } = data as TrackChange | Conflict;
      return { kind, station: stationCode, train: trainNumber, stations: [stationCode] };
    }
    case 'stations': {
      const { stationShortCode } = data as Station;
      return { kind, station: stationShortCode, stations: [stationShortCode] };
    }
    case 'elements': {
      const stations = stationsOfElement(data as Element);
      return { kind, station: stations.length === 1 ? stations[0] : undefined, stations };
    }
    case 'trackwork':
    case 'restriction': {
      const notification = data as Notification;
      const { state, limitation } = notification;
      return { kind, state, restrictionType: limitation, operatingPoint: operatingPointsOf(notification) };
    }
  }
}
