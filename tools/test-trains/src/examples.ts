import type { Override, RouteSet, RouteType, Section, Timetable, TimetableRow } from '@kulkutie/kinds';

export const DAY = '2025-02-10';

/** `10:05` is that UTC time on `DAY`. Hours may pass 24 or fall below 0. */
export function at(clock: string): string {
  const [hours = 0, minutes = 0, seconds = 0] = clock.split(':').map(Number);
  return new Date(Date.parse(DAY) + ((hours * 60 + minutes) * 60 + seconds) * 1000).toISOString();
}

/**
 * Each stop is `STATION TIME TRACK FLAGS`. `a/b` gives arrival and departure apart, and `-` is no track.
 * The flags are `pass`, `cancelled`, `arrival-cancelled`, `departure-cancelled`, `unknown`, `estimate=TIME` and
 * `actual=TIME`, or `arrived=TIME` for the arrival alone.
 */
export function timetable(stops: readonly string[], more: Partial<Timetable> = {}): Timetable {
  const timeTableRows = stops.flatMap((stop, index) => {
    const [stationShortCode = '', times = '', tracks = '-', ...flags] = stop.split(' ');
    const timeOf = (name: string): string | undefined => {
      const flag = flags.find((one) => one.startsWith(`${name}=`));
      return flag && at(flag.slice(name.length + 1));
    };
    const row = (type: TimetableRow['type'], part: number): TimetableRow => ({
      stationShortCode,
      type,
      scheduledTime: at(times.split('/').at(part) ?? ''),
      commercialTrack: tracks.split('/').at(part)?.replace('-', '') || undefined,
      unknownTrack: flags.includes('unknown') || undefined,
      liveEstimateTime: timeOf('estimate'),
      actualTime: timeOf('actual') ?? (type === 'ARRIVAL' ? timeOf('arrived') : undefined),
      commercialStop: !flags.includes('pass'),
      cancelled: flags.includes('cancelled') || flags.includes(`${type.toLowerCase()}-cancelled`),
    });
    return [
      ...(index > 0 ? [row('ARRIVAL', 0)] : []),
      ...(index < stops.length - 1 ? [row('DEPARTURE', -1)] : []),
    ];
  });
  return { trainNumber: '7', departureDate: DAY, version: 1, cancelled: false, timeTableRows, ...more };
}

/** A train from Helsinki to Lahti, with a Pasila stop of choice. */
export function line(pasila = 'PSL 10:05/10:06 4', more: Partial<Timetable> = {}): Timetable {
  return timetable(['HKI 10:00 8', pasila, 'ML 10:10 1 pass', 'TKL 10:15/10:17 2', 'LH 11:00 3'], more);
}

export const RING = ['HKI 10:00 1', 'PSL 10:05 2', 'LEN 10:30/10:31 1', 'PSL 10:55 9', 'HKI 11:00 18'];

/** The path is sections joined by ` > `: `PSL 5`, `PSL 5 005` with a section ID, or an ID alone. */
export function route(
  routeType: RouteType,
  clock: string,
  path: string,
  more: Partial<RouteSet> = {},
): RouteSet {
  const sections = path.split(' > ').map((text): Section => {
    const [stationCode = '', commercialTrackId, sectionId] = text.split(' ');
    return commercialTrackId
      ? { sectionId, stationInformation: { stationCode, commercialTrackId } }
      : { sectionId: text };
  });
  return {
    messageId: 1,
    timeStamp: at(clock),
    clientSystem: 'ESKO',
    trainNumber: '7',
    departureDate: DAY,
    routeType,
    routeStart: sections.length > 1 ? sections[0] : { sectionId: 'E1' },
    intermediateRouteSections: sections.slice(1, -1),
    routeEnd: sections.at(-1) as Section,
    ...more,
  };
}

/** At Pasila, unless `more` says otherwise. */
export function override(action: Override['action'], track?: string, more: Partial<Override> = {}): Override {
  return {
    trainNumber: '7',
    departureDate: DAY,
    stationCode: 'PSL',
    action,
    track,
    author: 'maija',
    ...more,
  };
}

export const UNDATED = { departureDate: undefined };
