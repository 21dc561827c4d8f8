import { isClockAhead, normaliseTrack, passengerTrack } from '@kulkutie/basics';
import { type RouteSet, type RouteType, type Section, sectionsOf } from '@kulkutie/kinds';

/** Senders write 1970-01-01 for "no date", and some zones make that the day before. */
const FIRST_REAL_DATE = '1970-01-03';

/** A commercial track that a route names, and how the route uses it. */
export interface TrackUse {
  readonly stationCode: string;
  /** Normalised. */
  readonly track: string;
  readonly role: 'start' | 'through' | 'end';
  /** The register lists the station's platforms, and neither it nor any train's plan has this one. */
  readonly unknown?: true;
}

/** What the rules need of a route set. */
export interface Route {
  readonly trainNumber?: string;
  readonly departureDate?: string;
  readonly routeType: RouteType;
  readonly routeSetAt: string;
  /** Names the route's end, so that a cancel finds its route. */
  readonly routeEnd: string;
  /** Milliseconds since 1970. */
  readonly receivedAt: number;
  readonly stations: readonly TrackUse[];
  /** Every station that it names, in order, with a track or without. */
  readonly path?: readonly string[];
}

/** Undefined for a route that names no commercial track. */
export function routeOf(routeSet: RouteSet, receivedAt: number): Route | undefined {
  const stations = trackUsesOf(routeSet);
  if (stations.length === 0) return undefined;
  const { trainNumber, departureDate, routeType, timeStamp, routeEnd } = routeSet;
  const path = [...new Set(sectionsOf(routeSet).flatMap((one) => one.stationInformation?.stationCode ?? []))];
  return {
    trainNumber,
    departureDate:
      departureDate !== undefined && departureDate >= FIRST_REAL_DATE ? departureDate : undefined,
    routeType,
    routeSetAt: timeStamp,
    routeEnd: nameOf(routeEnd),
    receivedAt,
    stations,
    path: path.length > 1 ? path : undefined,
  };
}

/** Whether a timetable could make anything of the route. */
export function needsTimetable(route: Route): boolean {
  return route.routeType !== 'S' && route.trainNumber !== undefined;
}

/** When the route was set, likeliest first. A TimeStamp ahead of its receipt is a wrong clock, or a test of tomorrow. */
export function possibleTimes({
  routeSetAt,
  receivedAt,
}: Pick<Route, 'routeSetAt' | 'receivedAt'>): number[] {
  const stamp = Date.parse(routeSetAt);
  return isClockAhead(stamp, receivedAt) ? [receivedAt, stamp] : [stamp];
}

/** One track a station, in route order. A passenger track wins, then the end, then the start, then the last between. */
function trackUsesOf(routeSet: RouteSet): TrackUse[] {
  const sections = sectionsOf(routeSet);
  const uses = new Map<string, TrackUse>();
  const rank = ({ track, role }: TrackUse): number =>
    (passengerTrack(track) ? 3 : 0) + ['through', 'start', 'end'].indexOf(role);
  sections.forEach(({ stationInformation: station }, index) => {
    const track = normaliseTrack(station?.commercialTrackId ?? '');
    if (!station || !track) return;
    const { stationCode } = station;
    const role =
      index === sections.length - 1 ? 'end' : index === 0 && routeSet.routeStart ? 'start' : 'through';
    const [use, earlier] = [{ stationCode, track, role } as const, uses.get(stationCode)];
    if (earlier && rank(earlier) > rank(use)) return;
    uses.delete(stationCode);
    uses.set(stationCode, use);
  });
  return [...uses.values()];
}

// A section ID is unique only within its station, and a section need not have one.
function nameOf({ sectionId, stationInformation: station }: Section): string {
  return `${station?.stationCode ?? ''}/${sectionId ?? `#${normaliseTrack(station?.commercialTrackId ?? '')}`}`;
}
