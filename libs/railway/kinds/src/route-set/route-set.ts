import type { RouteSet, Section } from './route-set.dto';

export type { RouteSet, RouteType, Section, StationInformation } from './route-set.dto';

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
