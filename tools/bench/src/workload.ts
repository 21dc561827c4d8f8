import type { RouteSet, Timetable } from '@kulkutie/kinds';
import { buildRouteSet, buildTimetable, routeSetXml } from '@kulkutie/simulator';

export type Format = 'json' | 'xml';

const TRAINS = 1000;
const STOPS = 50;
export const STATIONS = 250;
export const ROUTES_A_DAY = TRAINS * STOPS;
const FIRST_DAY = Date.parse('2026-01-05T04:00:00Z');
const MINUTE = 60_000;
const PLANNED_TRACK = '4';

export interface Place {
  readonly trainNumber: string;
  readonly departureDate: string;
  readonly station: string;
  readonly at: number;
}

const departsAt = (day: number, train: number): number => FIRST_DAY + day * 1440 * MINUTE + train * 30_000;
const stationOf = (train: number, stop: number): string => `S${(train * 7 + stop) % STATIONS}`;

/** Route set number `index` takes a train to its next stop. Consecutive ones belong to different trains. */
export function placeOf(index: number): Place {
  const day = Math.floor(index / ROUTES_A_DAY);
  // A hundred trains are under way at a time.
  const wave = Math.floor((index % ROUTES_A_DAY) / (100 * STOPS));
  const train = wave * 100 + (index % 100);
  const stop = 1 + (Math.floor(index / 100) % STOPS);
  return {
    trainNumber: String(train + 1),
    departureDate: new Date(departsAt(day, 0)).toISOString().slice(0, 10),
    station: stationOf(train, stop),
    at: departsAt(day, train) + (stop * 6 - 3) * MINUTE,
  };
}

/** Ten ways into each station give 15,000 different sections. Validation remembers those that have passed. */
function varied(route: RouteSet): RouteSet {
  const way = 'abcdefghij'[Number(route.trainNumber) % 10];
  const onWay = <Section extends { sectionId?: string }>(section: Section): Section => ({
    ...section,
    sectionId: `${section.sectionId}${way}`,
  });
  return {
    ...route,
    routeStart: route.routeStart && onWay(route.routeStart),
    intermediateRouteSections: route.intermediateRouteSections.map(onWay),
    routeEnd: onWay(route.routeEnd),
  };
}

/** Simulated traffic in which every route set has six sections and ends on a commercial track of a timetabled stop. */
export class Workload {
  /** How many route sets have been made. */
  made = 0;
  private daysPlanned = 0;

  /** The timetables that the next `count` route sets need, and that have not been given yet. */
  timetablesFor(count: number): Timetable[] {
    const timetables: Timetable[] = [];
    for (; this.daysPlanned * ROUTES_A_DAY < this.made + count; this.daysPlanned++) {
      for (let train = 0; train < TRAINS; train++) {
        const stops = Array.from({ length: STOPS + 1 }, (_, stop) => ({
          station: stationOf(train, stop),
          track: PLANNED_TRACK,
        }));
        const plan = { trainNumber: String(train + 1), departsAt: departsAt(this.daysPlanned, train), stops };
        timetables.push(buildTimetable(plan));
      }
    }
    return timetables;
  }

  /** Every `changeEvery`th route set gives a track change, and so does the last. */
  routeSets(count: number, format: Format, changeEvery: number): Traffic {
    const changes: Place[] = [];
    const payloads = Array.from({ length: count }, (_, nth) => {
      const place = placeOf(this.made++);
      const changed = (count - 1 - nth) % changeEvery === 0;
      if (changed) changes.push(place);
      const route = varied(buildRouteSet({ ...place, track: changed ? '5' : PLANNED_TRACK }));
      return Buffer.from(format === 'xml' ? routeSetXml(route) : JSON.stringify(route));
    });
    return { payloads, changes };
  }
}

export interface Traffic {
  readonly payloads: readonly Uint8Array[];
  readonly changes: readonly Place[];
}
