// A run as journey planners see it. The formats share this, so that their IDs and times agree.
import { helsinkiDay, helsinkiInstants } from '@kulkutie/basics';
import type { CallView, RowView, RunView } from '@kulkutie/calls';
import type { Station, StationRegister, TrackChange } from '@kulkutie/kinds';

const HALF_DAY = 12 * 3600;
/** No passenger track has this number. */
export const NO_TRACK = '0';

/** An arrival or a departure that is for passengers. Times are in seconds since 1970. */
export interface StopEvent {
  readonly scheduled: number;
  /** Absent where only the schedule is known. */
  readonly predicted?: number;
  readonly isActual: boolean;
  readonly cancelled: boolean;
  readonly plannedTrack: string | null;
  readonly shownTrack: string | null;
  /** What passengers were last told of the track. */
  readonly announcement?: TrackChange['text'];
}

export interface Stop {
  /** Counts the places that the train only passes too, so that a stop that is added moves no other. */
  readonly sequence: number;
  readonly stationCode: string;
  readonly name: string;
  /** False where GTFS has to do without the stop, as its station has no coordinates. */
  readonly placed: boolean;
  readonly arrival?: StopEvent;
  readonly departure?: StopEvent;
  /** Of the departure, or else of the arrival: GTFS has one platform for both. */
  readonly plannedTrack: string | null;
  readonly shownTrack: string | null;
  readonly cancelled: boolean;
}

export interface Trip {
  readonly id: string;
  readonly routeId: string;
  readonly routeName: string;
  readonly trainNumber: string;
  /** The departure date, or the day before for a train that leaves before that day's times begin. */
  readonly serviceDate: string;
  readonly cancelled: boolean;
  readonly stops: readonly Stop[];
  readonly startsAt: number;
  readonly endsAt: number;
  /** Something is, or has been, other than planned. */
  readonly hasNews: boolean;
}

/** Undefined for a run that passengers cannot travel on. */
export function tripOf(run: RunView, register: StationRegister): Trip | undefined {
  if (!run.carriesPassengers) return undefined;
  const { trainNumber, departureDate, trainType, commuterLineID } = run;
  const predictions = predictionsOf(run.calls);
  const stops = run.calls.flatMap((call, index) => stopOf(call, index + 1, predictions, register) ?? []);
  if (stops.length < 2) return undefined;
  const events = stops.flatMap(eventsOf);
  const startsAt = Math.min(...events.map(({ scheduled }) => scheduled));
  const routeName = commuterLineID || [trainType, trainNumber].filter(Boolean).join(' ');
  const isEarly = startsAt < serviceDayStart(departureDate);
  const serviceDate = isEarly ? helsinkiDay((startsAt - HALF_DAY) * 1000) : departureDate;
  return {
    id: `${departureDate}_${asId(trainNumber)}`,
    routeId: asId(routeName),
    routeName,
    trainNumber,
    serviceDate,
    cancelled: stops.every(({ cancelled }) => cancelled),
    stops,
    startsAt,
    endsAt: Math.max(...events.map(({ scheduled, predicted }) => Math.max(scheduled, predicted ?? 0))),
    hasNews: events.some(
      (event) => event.cancelled || event.announcement || event.predicted || isMoved(event),
    ),
  };
}

function stopOf(
  call: CallView,
  sequence: number,
  predictions: ReadonlyMap<RowView, number>,
  register: StationRegister,
): Stop | undefined {
  const [arrival, departure] = [call.arrival, call.departure].map((row): StopEvent | undefined =>
    row?.commercialStop
      ? {
          scheduled: secondsOf(row.scheduledTime),
          predicted: predictions.get(row),
          isActual: row.timeSource === 'ACTUAL',
          cancelled: row.cancelled,
          plannedTrack: row.plannedTrack,
          shownTrack: row.shownTrack,
          announcement: row.lastChange?.text,
        }
      : undefined,
  );
  const planned = departure ?? arrival;
  if (!planned) return undefined;
  const running = [departure, arrival].find((event) => event && !event.cancelled);
  const station = register.get(call.stationCode);
  return {
    sequence,
    stationCode: call.stationCode,
    name: station ? nameOf(station) : call.stationCode,
    // With no register at all there is no GTFS for the realtime feeds to disagree with.
    placed: register.size === 0 || hasCoordinates(station),
    arrival,
    departure,
    plannedTrack: planned.plannedTrack,
    shownTrack: (running ?? planned).shownTrack,
    cancelled: !running,
  };
}

/** The board's expected times. Planners drop a whole trip unless each stop is at least a second after the one before. */
function predictionsOf(calls: readonly CallView[]): Map<RowView, number> {
  const predictions = new Map<RowView, number>();
  let last = -Infinity;
  for (const { arrival, departure } of calls) {
    let earliest = last + 1;
    for (const row of [arrival, departure]) {
      if (!row?.commercialStop || row.cancelled || row.timeSource === 'SCHEDULE') continue;
      predictions.set(row, (earliest = last = Math.max(secondsOf(row.expectedTime), earliest)));
    }
  }
  return predictions;
}

function secondsOf(time: string): number {
  return Math.floor(Date.parse(time) / 1000);
}

/** GTFS counts a day's times from 12 hours before its noon, which is not midnight when the clocks change. */
export function serviceDayStart(date: string): number {
  return helsinkiInstants(Date.parse(date) + HALF_DAY * 1000)[0] / 1000 - HALF_DAY;
}

export function eventsOf({ arrival, departure }: Stop): StopEvent[] {
  return [arrival, departure].filter((event) => event !== undefined);
}

export function isMoved({ plannedTrack, shownTrack }: Stop | StopEvent): boolean {
  return plannedTrack !== shownTrack;
}

/** The stops that GTFS has. A trip needs two. */
export function placedStops({ stops }: Trip): Stop[] {
  const placed = stops.filter((stop) => stop.placed);
  return placed.length < 2 ? [] : placed;
}

export function hasCoordinates(station?: Station): station is Station {
  return Boolean(station?.latitude && station.longitude);
}

export function nameOf({ stationName, stationNames }: Station): string {
  return stationNames?.fi ?? stationName.replace(/ asema$/, '');
}

export function platformId(stationCode: string, track: string | null): string {
  return `${asId(stationCode)}_${asId(track ?? NO_TRACK)}`;
}

/** SIRI's references are XML name tokens. */
export function asId(text: string): string {
  return text.replace(/[^A-Za-z0-9ÅÄÖåäö-]/g, (other) => (other === ' ' ? '_' : `.${other.charCodeAt(0)}.`));
}
