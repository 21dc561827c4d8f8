// A planner loads GTFS once, and we cannot know when. So a run is there as its first version had it, for good.
import { addDays, helsinkiDay, helsinkiDayStart, helsinkiInstants } from '@kulkutie/basics';
import { carriesPassengers, type StationRegister } from '@kulkutie/kinds';
import type { FirstVersion } from '@kulkutie/read-models';
import { headsignOf, type Place, placeOf, routeNameOf, secondsOf } from './names';

const HALF_DAY = 12 * 3600;

/** A row of `stop_times.txt`. Times are in seconds since 1970. */
export interface ListedStop extends Place {
  readonly callId: string;
  /** Counts the places that the train only passes too. */
  readonly sequence: number;
  /** Of the departure, or else of the arrival: GTFS has one platform for both. */
  readonly track: string | null;
  readonly headsign?: string;
  readonly arrival: number;
  readonly departure: number;
  readonly alights: boolean;
  readonly boards: boolean;
}

/** A run as GTFS has it. */
export interface Listing {
  readonly routeName: string;
  readonly serviceDate: string;
  readonly stops: readonly ListedStop[];
}

/** Undefined for a run that stays out of GTFS. */
export function listingOf(first: FirstVersion, register: StationRegister): Listing | undefined {
  const { timetable } = first;
  if (!carriesPassengers(timetable) || timetable.deleted || cameAfterItsDay(first)) return undefined;
  const run = first.run();
  let last = -Infinity;
  // GTFS allows no schedule that runs backwards.
  const timeOf = (time: string): number => (last = Math.max(last, secondsOf(time)));
  const stops = run.calls.flatMap((call, index): ListedStop[] => {
    const [arrival, departure] = [call.arrival, call.departure].map((row) =>
      row?.commercialStop ? row : undefined,
    );
    const leaving = departure ?? arrival;
    if (!leaving) return [];
    const { stationCode, name, placed } = placeOf(call.stationCode, register);
    const stop = {
      stationCode,
      name,
      placed,
      callId: call.callId,
      sequence: index + 1,
      track: leaving.plannedTrack,
      headsign: departure && headsignOf(run, index, register),
      arrival: timeOf((arrival ?? leaving).scheduledTime),
      departure: timeOf(leaving.scheduledTime),
      alights: arrival !== undefined,
      boards: departure !== undefined,
    };
    return [stop];
  });
  const [origin, next] = stops;
  if (!origin || !next) return undefined;
  return {
    routeName: routeNameOf(run),
    serviceDate: serviceDateOf(run.departureDate, origin.arrival),
    stops,
  };
}

/** A day enters the default GTFS on the day before, and a planner may have loaded it at any time since. */
function cameAfterItsDay({ timetable, receivedAt }: FirstVersion): boolean {
  const { departureDate, timetableType, timetableAcceptanceDate: accepted } = timetable;
  if (accepted === undefined ? timetableType !== 'ADHOC' : timetableType === 'REGULAR') return false;
  return (accepted ? Date.parse(accepted) : receivedAt) >= helsinkiDayStart(addDays(departureDate, -1));
}

/** The departure date, or the day before for a train that leaves before that day's times begin. */
export function serviceDateOf(departureDate: string, startsAt: number): string {
  return startsAt < serviceDayStart(departureDate)
    ? helsinkiDay((startsAt - HALF_DAY) * 1000)
    : departureDate;
}

/** GTFS counts a day's times from 12 hours before its noon, which is not midnight when the clocks change. */
export function serviceDayStart(date: string): number {
  return helsinkiInstants(Date.parse(date) + HALF_DAY * 1000)[0] / 1000 - HALF_DAY;
}
