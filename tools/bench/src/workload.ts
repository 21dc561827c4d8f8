import type { RouteSet, Timetable } from '@kulkutie/kinds';
import { buildRouteSet, buildTimetable, routeSetXml } from '@kulkutie/simulator';

const TRAINS = 2000;
const STOPS = 50;
export const STATIONS = 250;
const FIRST_DAY = Date.parse('2026-01-05T04:00:00Z');
const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const PLANNED_TRACK = '4';

/** Fewer trains would fit the caches better, so only a trial run, of under a tenth, has fewer. */
export const trainsAt = (scale: number): number => (scale < 0.1 ? TRAINS / 10 : TRAINS);

export interface Place {
  readonly trainNumber: string;
  readonly departureDate: string;
  readonly station: string;
  readonly at: number;
}

const departsAt = (day: number, train: number): number => FIRST_DAY + day * DAY + train * 1000;
const stationOf = (train: number, stop: number): string => `S${(train * 7 + stop) % STATIONS}`;

function timetableOf(day: number, train: number): Timetable {
  const stops = Array.from({ length: STOPS + 1 }, (_, stop) => ({
    station: stationOf(train, stop),
    track: PLANNED_TRACK,
  }));
  return buildTimetable({ trainNumber: String(train + 1), departsAt: departsAt(day, train), stops });
}

/** As a live feed sends it: actual times for the rows that are past, and estimates for the rest. */
function versionAt({ departureDate, trainNumber, at }: Place, version: number): Timetable {
  const timetable = timetableOf(
    Math.ceil((Date.parse(departureDate) - FIRST_DAY) / DAY),
    Number(trainNumber) - 1,
  );
  const timeTableRows = timetable.timeTableRows.map((row) => ({
    ...row,
    [Date.parse(row.scheduledTime) < at ? 'actualTime' : 'liveEstimateTime']: row.scheduledTime,
  }));
  return { ...timetable, version, timeTableRows };
}

/** Validation remembers the sections that have passed, so each train takes its own way through a station. */
function varied(route: RouteSet): RouteSet {
  const way = (Number(route.trainNumber) % 677).toString(36);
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

  /** @param trains All of them are under way at once. */
  constructor(private readonly trains = TRAINS) {}

  get routesADay(): number {
    return this.trains * STOPS;
  }

  /** Route set number `index` takes a train to its next stop. Every other train has a turn before its next one. */
  placeOf(index: number): Place {
    const day = Math.floor(index / this.routesADay);
    const train = index % this.trains;
    const stop = 1 + (Math.floor(index / this.trains) % STOPS);
    return {
      trainNumber: String(train + 1),
      departureDate: new Date(departsAt(day, 0)).toISOString().slice(0, 10),
      station: stationOf(train, stop),
      at: departsAt(day, train) + (stop * 6 - 3) * MINUTE,
    };
  }

  /** The timetables that the next `count` route sets need, and that have not been given yet. */
  timetablesFor(count: number): Timetable[] {
    const timetables: Timetable[] = [];
    for (; this.daysPlanned * this.routesADay < this.made + count; this.daysPlanned++) {
      for (let train = 0; train < this.trains; train++) timetables.push(timetableOf(this.daysPlanned, train));
    }
    return timetables;
  }

  /** The last one always gives a track change. */
  routeSets(count: number, { format = 'json', changeEvery = 50, versionEvery }: Mix = {}): Traffic {
    const changes: Place[] = [];
    const versions = new Map<number, Uint8Array>();
    const payloads = Array.from({ length: count }, (_, nth) => {
      const place = this.placeOf(this.made++);
      const changed = (count - 1 - nth) % changeEvery === 0;
      if (changed) changes.push(place);
      if (versionEvery && nth % versionEvery === 0)
        versions.set(nth, Buffer.from(JSON.stringify(versionAt(place, 1 + this.made))));
      const route = varied(buildRouteSet({ ...place, track: changed ? '5' : PLANNED_TRACK }));
      return Buffer.from(format === 'xml' ? routeSetXml(route) : JSON.stringify(route));
    });
    return { payloads, changes, versions };
  }
}

export interface Mix {
  readonly format?: 'json' | 'xml';
  /** One route set in so many changes a track. */
  readonly changeEvery?: number;
  /** One in so many comes after a new version of its train's timetable. By default none does. */
  readonly versionEvery?: number;
}

export interface Traffic {
  readonly payloads: readonly Uint8Array[];
  readonly changes: readonly Place[];
  /** By the index of the route set that each goes before. */
  readonly versions: ReadonlyMap<number, Uint8Array>;
}
