import { isoTime } from '@kulkutie/basics';
import type { RouteSet, RouteType } from '@kulkutie/kinds';
import { ctcSystemAt } from './ctc-systems';
import { PLACES } from './network';
import { type SixSections, type Spot, wayIn } from './track-layout';

interface Heading {
  /** Milliseconds since 1970. */
  readonly at: number;
  readonly trainNumber: string;
  readonly departureDate?: string;
  /** T by default. */
  readonly routeType?: RouteType;
}

const UNKNOWN_UIC = 99999;

export function spotAt(stationCode: string, track?: string, uic = PLACES.get(stationCode)?.uic): Spot {
  return { stationCode, stationUICCode: String(uic ?? UNKNOWN_UIC), track };
}

export function routeSetOver(sections: SixSections, heading: Heading): RouteSet {
  const { at, trainNumber, departureDate, routeType = 'T' } = heading;
  return {
    // A counter would differ between simulations that overlap, and any other number would look like lost messages.
    messageId: 1,
    timeStamp: isoTime(at),
    clientSystem: ctcSystemAt(sections[5].stationInformation?.stationCode ?? '').clientSystem,
    trainNumber,
    ...(departureDate && { departureDate }),
    routeType,
    routeStart: sections[0],
    intermediateRouteSections: sections.slice(1, -1),
    routeEnd: sections[5],
  };
}

/** A route set of six sections that ends on a commercial track. `JSON.stringify` makes it a message. */
export function buildRouteSet(plan: Heading & { station: string; track: string }): RouteSet {
  return routeSetOver(wayIn(spotAt(plan.station, plan.track)), plan);
}
