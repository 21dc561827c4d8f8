import { sectionsOf } from '@kulkutie/kinds';
import type { VersionedRouteSet } from '@kulkutie/read-models';

export interface DigitrafficRouteSet {
  readonly version: number;
  readonly messageTime: string;
  readonly trainNumber?: string;
  readonly departureDate?: string;
  readonly routeType: string;
  readonly clientSystem: string;
  readonly messageId?: string;
  readonly routesections: readonly { sectionId?: string; stationCode?: string; commercialTrackId?: string }[];
}

/** As there, what is absent is left out, and the message ID is text. */
export function inDigitrafficForm({ version, route }: VersionedRouteSet): DigitrafficRouteSet {
  return {
    version,
    messageTime: route.timeStamp,
    trainNumber: route.trainNumber,
    departureDate: route.departureDate,
    routeType: route.routeType,
    clientSystem: route.clientSystem,
    messageId: route.messageId?.toString(),
    routesections: sectionsOf(route).map(({ sectionId, stationInformation }) => ({
      sectionId,
      stationCode: stationInformation?.stationCode,
      commercialTrackId: stationInformation?.commercialTrackId,
    })),
  };
}
