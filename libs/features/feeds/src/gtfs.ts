import { buffer } from 'node:stream/consumers';
import { stringify } from 'csv-stringify/sync';
import { ZipFile } from 'yazl';
import type { StationRegister } from '@kulkutie/kinds';
import {
  asId,
  eventsOf,
  hasCoordinates,
  nameOf,
  NO_TRACK,
  placedStops,
  platformId,
  serviceDayStart,
  type Trip,
} from './trip';

const AGENCY = 'rail';
const RAIL = 2;
/** A planner loads GTFS about once a day, and must by then know every platform that a train may be moved to. */
const USUAL_TRACKS = Array.from({ length: 20 }, (_, index) => String(index + 1));
/** Fixed, so that the same content gives the same bytes. */
const FILE_TIME = new Date(2020, 0, 1);

/** One trip's share of the files. */
export interface GtfsPart {
  readonly serviceDate: string;
  readonly route: string;
  readonly trip: string;
  readonly stopTimes: string;
  readonly stations: readonly string[];
  readonly unusualPlatforms: readonly (readonly [station: string, track: string])[];
}

export function gtfsPart(trip: Trip): GtfsPart | undefined {
  const stops = placedStops(trip);
  if (stops.length === 0) return undefined;
  const { id, routeId, routeName, serviceDate, trainNumber } = trip;
  const dayStart = serviceDayStart(serviceDate);
  let last = dayStart;
  const clock = (at = last): string => clockOf((last = Math.max(last, at)) - dayStart);
  // An ID holds nothing that CSV would quote.
  const stopTimes = stops.map(({ sequence, stationCode, plannedTrack, arrival, departure }) => {
    const times = [clock((arrival ?? departure)?.scheduled), clock(departure?.scheduled)].join();
    return `${id},${times},${platformId(stationCode, plannedTrack)},${sequence},${Number(!departure)},${Number(!arrival)}\n`;
  });
  return {
    serviceDate,
    route: stringify([[routeId, AGENCY, routeName, RAIL]]),
    trip: stringify([[routeId, compactDate(serviceDate), id, trip.stops.at(-1)?.name, trainNumber]]),
    stopTimes: stopTimes.join(''),
    stations: stops.map(({ stationCode }) => stationCode),
    unusualPlatforms: stops.flatMap((stop) =>
      eventsOf(stop)
        .flatMap(({ plannedTrack, shownTrack }) => [plannedTrack ?? [], shownTrack ?? []].flat())
        .filter((track) => !USUAL_TRACKS.includes(track))
        .map((track) => [stop.stationCode, track] as const),
    ),
  };
}

export function gtfsZip(given: readonly GtfsPart[], register: StationRegister): Promise<Buffer> {
  const parts = register.size === 0 ? [] : given;
  const distinct = (pick: (part: GtfsPart) => string): string[] => [...new Set(parts.map(pick))];
  const files = {
    agency: [
      'agency_id,agency_name,agency_url,agency_timezone,agency_lang\n',
      `${AGENCY},Junaliikenne,https://www.fintraffic.fi,Europe/Helsinki,fi\n`,
    ],
    stops: [
      'stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,platform_code\n',
      stopRows(parts, register),
    ],
    routes: ['route_id,agency_id,route_short_name,route_type\n', ...distinct(({ route }) => route)],
    trips: ['route_id,service_id,trip_id,trip_headsign,trip_short_name\n', ...parts.map(({ trip }) => trip)],
    stop_times: [
      'trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type\n',
      ...parts.map(({ stopTimes }) => stopTimes),
    ],
    calendar_dates: [
      'service_id,date,exception_type\n',
      ...distinct(({ serviceDate }) => compactDate(serviceDate)).map((date) => `${date},${date},1\n`),
    ],
  };
  const zip = new ZipFile();
  for (const [name, lines] of Object.entries(files)) {
    zip.addBuffer(Buffer.from(lines.join('')), `${name}.txt`, { mtime: FILE_TIME, compressionLevel: 1 });
  }
  zip.end();
  return buffer(zip.outputStream);
}

function stopRows(parts: readonly GtfsPart[], register: StationRegister): string {
  const tracksAt = new Map<string, Set<string>>();
  for (const { stations, unusualPlatforms } of parts) {
    for (const code of stations)
      if (!tracksAt.has(code)) tracksAt.set(code, new Set([NO_TRACK, ...USUAL_TRACKS]));
    for (const [code, track] of unusualPlatforms) tracksAt.get(code)?.add(track);
  }
  const rows = [...tracksAt].flatMap(([code, tracks]) => {
    const station = register.get(code);
    if (!hasCoordinates(station)) return [];
    const place = stringify([[nameOf(station), station.latitude, station.longitude]], { eof: false });
    const platforms = [...tracks].map(
      (track) =>
        `${platformId(code, track)},${place},0,${asId(code)},${track === NO_TRACK ? '' : asId(track)}\n`,
    );
    return [`${asId(code)},${place},1,,\n`, ...platforms];
  });
  return rows.join('');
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
