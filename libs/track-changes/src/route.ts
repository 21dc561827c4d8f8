import { type RouteSet, type Section, sectionsOf } from '@kulkutie/route-sets';
import { normaliseTrack } from '@kulkutie/vocabulary';
import type { Judgement, TrackUse } from './judgement';

/** What the rules need of a route set. A waiting judgement is one too. */
export interface Route extends Pick<
  Judgement,
  'trainNumber' | 'departureDate' | 'routeType' | 'routeSetAt' | 'routeEnd'
> {
  readonly stations: readonly TrackUse[];
}

/** Undefined for a route that names no commercial track. */
export function routeOf(routeSet: RouteSet): Route | undefined {
  const stations = trackUsesOf(routeSet);
  if (stations.length === 0) return undefined;
  const { trainNumber, departureDate, routeType, timeStamp, routeEnd } = routeSet;
  return {
    trainNumber,
    departureDate,
    routeType,
    routeSetAt: timeStamp,
    routeEnd: nameOf(routeEnd),
    stations,
  };
}

/** Cases 9 and 10: one track a station, in route order. The end wins, then the start, then the last between. */
function trackUsesOf(routeSet: RouteSet): TrackUse[] {
  const sections = sectionsOf(routeSet);
  const uses = new Map<string, TrackUse>();
  sections.forEach(({ stationInformation: station }, index) => {
    const track = normaliseTrack(station?.commercialTrackId ?? '');
    if (!station || !track) return;
    const { stationCode } = station;
    const role =
      index === sections.length - 1 ? 'end' : index === 0 && routeSet.routeStart ? 'start' : 'through';
    if (role === 'through' && uses.get(stationCode)?.role === 'start') return;
    uses.delete(stationCode);
    uses.set(stationCode, { stationCode, track, role });
  });
  return [...uses.values()];
}

// A section ID is unique only within its station, and a section need not have one.
function nameOf({ sectionId, stationInformation: station }: Section): string {
  return `${station?.stationCode ?? ''}/${sectionId ?? `#${normaliseTrack(station?.commercialTrackId ?? '')}`}`;
}
