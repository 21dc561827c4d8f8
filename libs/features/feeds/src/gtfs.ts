import { buffer } from 'node:stream/consumers';
import { stringify } from 'csv-stringify/sync';
import { ZipFile } from 'yazl';
import type { StationRegister } from '@kulkutie/kinds';
import { flatMapInTurns } from '@kulkutie/read-models';
import { serviceDayStart } from './listing';
import { asId, hasCoordinates, nameOf, NO_TRACK, platformId } from './names';
import { stopsInGtfs, type Trip } from './trip';

/** A train that GTFS lacks must still name a route that it has. */
export const EXTRA_ROUTE = 'extra';
const AGENCY = 'rail';
const RAIL = 2;
/** A planner loads GTFS about once a day, and must by then know every platform that a train may be moved to. */
const USUAL_TRACKS = Array.from({ length: 20 }, (_, index) => String(index + 1));
/** Fixed, so that the same content gives the same bytes. */
const FILE_TIME = new Date(2020, 0, 1);

export interface Places {
  readonly register: StationRegister;
  /** By the element register. */
  readonly platformsAt: (stationCode: string) => readonly string[];
}

/** One trip's share of the files. */
export interface GtfsPart {
  /** Absent for a trip that stays out. */
  readonly rows?: Readonly<Record<'route' | 'trip' | 'stopTimes' | 'date', string>>;
  readonly unusualPlatforms: readonly (readonly [station: string, track: string])[];
}

export function gtfsPart(trip: Trip): GtfsPart | undefined {
  const unusualPlatforms = trip.stops.flatMap(({ stationCode, aimedTrack, shownTrack }) =>
    [...new Set([aimedTrack, shownTrack])].flatMap((track) =>
      track === null || USUAL_TRACKS.includes(track) ? [] : [[stationCode, track] as const],
    ),
  );
  const stops = stopsInGtfs(trip);
  if (stops.length === 0) return unusualPlatforms.length > 0 ? { unusualPlatforms } : undefined;
  const { id, routeName, serviceDate, trainNumber } = trip;
  const [routeId, date, dayStart] = [asId(routeName), compactDate(serviceDate), serviceDayStart(serviceDate)];
  const stopTimes = stops.map((stop) => [
    id,
    clockOf(stop.arrival - dayStart),
    clockOf(stop.departure - dayStart),
    platformId(stop.stationCode, stop.track),
    stop.sequence,
    Number(!stop.boards),
    Number(!stop.alights),
    stop.headsign,
  ]);
  const rows = {
    route: stringify([[routeId, AGENCY, routeName, RAIL]]),
    trip: stringify([[routeId, date, id, stops[0]?.headsign, trainNumber]]),
    stopTimes: stringify(stopTimes),
    date: `${date},${date},1\n`,
  };
  return { rows, unusualPlatforms };
}

export async function gtfsZip(parts: readonly GtfsPart[], places: Places): Promise<Buffer> {
  const rows = places.register.size === 0 ? [] : parts.flatMap((part) => part.rows ?? []);
  const linesOf = (file: keyof (typeof rows)[number]): Set<string> => new Set(rows.map((row) => row[file]));
  const files = {
    agency: [
      'agency_id,agency_name,agency_url,agency_timezone,agency_lang\n',
      `${AGENCY},Junaliikenne,https://www.fintraffic.fi,Europe/Helsinki,fi\n`,
    ],
    stops: [
      'stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,platform_code\n',
      ...(await stopRows(parts, places)),
    ],
    routes: [
      'route_id,agency_id,route_short_name,route_type\n',
      ...linesOf('route'),
      `${EXTRA_ROUTE},${AGENCY},Lisäjuna,${RAIL}\n`,
    ],
    trips: ['route_id,service_id,trip_id,trip_headsign,trip_short_name\n', ...linesOf('trip')],
    stop_times: [
      'trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type,stop_headsign\n',
      ...rows.map(({ stopTimes }) => stopTimes),
    ],
    calendar_dates: ['service_id,date,exception_type\n', ...linesOf('date')],
  };
  const zip = new ZipFile();
  for (const [name, lines] of Object.entries(files)) {
    zip.addBuffer(Buffer.from(lines.join('')), `${name}.txt`, { mtime: FILE_TIME, compressionLevel: 1 });
  }
  zip.end();
  return buffer(zip.outputStream);
}

/** Every station, as a train may be stopped or turned at any. */
function stopRows(parts: readonly GtfsPart[], { register, platformsAt }: Places): Promise<string[]> {
  const tracksAt = new Map([...register.keys()].map((code) => [code, new Set([NO_TRACK, ...USUAL_TRACKS])]));
  for (const part of parts) for (const [code, track] of part.unusualPlatforms) tracksAt.get(code)?.add(track);
  return flatMapInTurns(register, ([code, station]) => {
    if (!hasCoordinates(station)) return [];
    const place = stringify([[nameOf(station), station.latitude, station.longitude]], { eof: false });
    const platforms = [...new Set([...(tracksAt.get(code) ?? []), ...platformsAt(code)])].map(
      (track) =>
        `${platformId(code, track)},${place},0,${asId(code)},${track === NO_TRACK ? '' : asId(track)}\n`,
    );
    return [`${asId(code)},${place},1,,\n`, ...platforms];
  });
}

export function compactDate(date: string): string {
  return date.replaceAll('-', '');
}

/** The hours go past 24. */
function clockOf(seconds: number): string {
  return [seconds / 3600, (seconds / 60) % 60, seconds % 60]
    .map((part) => String(Math.floor(part)).padStart(2, '0'))
    .join(':');
}
