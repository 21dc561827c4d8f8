import { helsinkiDay, helsinkiInstants, isoTime } from '@kulkutie/basics';
import type { Timetable, TimetableRow } from '@kulkutie/kinds';
import { MINUTE } from './durations';
import { PLACES } from './network';

export interface Stop {
  readonly station: string;
  readonly track?: string;
  /** 5 by default. */
  readonly minutesFromPrevious?: number;
  /** The train runs through. */
  readonly passes?: boolean;
  /** The track is kept from passengers. */
  readonly unknownTrack?: boolean;
}

export interface TimetablePlan {
  readonly trainNumber: string;
  /** Milliseconds since 1970. Its Helsinki day is the departure date. */
  readonly departsAt: number;
  readonly stops: readonly Stop[];
}

/** A timetable whose train stands a minute at each stop. */
export function buildTimetable({ trainNumber, departsAt, stops }: TimetablePlan): Timetable {
  const timeTableRows: TimetableRow[] = [];
  let at = departsAt;
  for (const [
    index,
    { station, track, minutesFromPrevious = 5, passes = false, unknownTrack },
  ] of stops.entries()) {
    const row = (type: TimetableRow['type']): TimetableRow => ({
      stationShortCode: station,
      stationUICCode: PLACES.get(station)?.uic,
      type,
      scheduledTime: isoTime(at),
      commercialStop: !passes,
      commercialTrack: track,
      ...(unknownTrack && { unknownTrack }),
      cancelled: false,
    });
    if (index > 0) {
      at += minutesFromPrevious * MINUTE;
      timeTableRows.push(row('ARRIVAL'));
      if (!passes) at += MINUTE;
    }
    if (index < stops.length - 1) timeTableRows.push(row('DEPARTURE'));
  }
  return { trainNumber, departureDate: helsinkiDay(departsAt), version: 1, cancelled: false, timeTableRows };
}

/** The same run on another day, at the same Helsinki times. */
export function movedToDay(timetable: Timetable, departureDate: string): Timetable {
  const noonOf = (day: string): number => helsinkiInstants(Date.parse(`${day}T12:00Z`))[0];
  const shift = noonOf(departureDate) - noonOf(timetable.departureDate);
  const timeTableRows = timetable.timeTableRows.map((row) => ({
    ...row,
    scheduledTime: isoTime(Date.parse(row.scheduledTime) + shift),
  }));
  return { ...timetable, departureDate, timeTableRows };
}
