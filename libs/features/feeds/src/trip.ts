// A run as the boards show it, set beside what GTFS has of it.
import { boardUntil, isLate, type RowView, type RunView } from '@kulkutie/calls';
import type { StationRegister } from '@kulkutie/kinds';
import { type ListedStop, type Listing, serviceDateOf } from './listing';
import { asId, headsignOf, type Place, placeOf, routeNameOf, secondsOf } from './names';

/** An arrival or a departure that is for passengers. Times are in seconds since 1970. */
export interface StopEvent extends Partial<
  Pick<RowView, 'timeSource' | 'delayUnknown' | 'over' | 'plannedTrack' | 'shownTrack' | 'lastChange'>
> {
  readonly scheduled: number;
  readonly expected: number;
  readonly isLate?: boolean;
  readonly cancelled: boolean;
}

export interface Stop extends Place {
  /** Absent where GTFS lacks the stop. */
  readonly listed?: ListedStop;
  readonly arrival?: StopEvent;
  readonly departure?: StopEvent;
  /** The platform that a planner knows without the realtime feeds. */
  readonly aimedTrack: string | null;
  /** Of the departure, or else of the arrival. */
  readonly shownTrack: string | null;
  readonly headsign?: string;
  readonly cancelled: boolean;
}

export interface Trip {
  readonly id: string;
  readonly routeName: string;
  readonly trainNumber: string;
  readonly serviceDate: string;
  readonly listing?: Listing;
  readonly cancelled: boolean;
  /** It is on no board. */
  readonly deleted: boolean;
  /** Every stop of the listing, cancelled if the timetable has dropped it, and those that have been added. */
  readonly stops: readonly Stop[];
  readonly startsAt: number;
  readonly endsAt: number;
  /** Something is, or has been, other than in GTFS. */
  readonly hasNews: boolean;
}

/** Undefined for a run that passengers cannot travel on, and that no planner knows. */
export function tripOf(
  run: RunView,
  listing: Listing | undefined,
  register: StationRegister,
): Trip | undefined {
  const { trainNumber, departureDate } = run;
  const deleted = !run.carriesPassengers || run.deleted === true;
  const stops = stopsOf(deleted ? { ...run, calls: [] } : run, listing?.stops ?? [], register);
  if (stops.length < 2) return undefined;
  const events = stops.flatMap(eventsOf);
  const times = [
    ...events.flatMap(({ scheduled, expected }) => [scheduled, expected]),
    ...stops.flatMap(({ listed }) => listed?.departure ?? []),
  ];
  const startsAt = Math.min(...times);
  return {
    id: `${departureDate}_${asId(trainNumber)}`,
    routeName: listing?.routeName ?? routeNameOf(run),
    trainNumber,
    serviceDate: listing?.serviceDate ?? serviceDateOf(departureDate, startsAt),
    listing,
    cancelled: stops.every(({ cancelled }) => cancelled),
    deleted,
    stops,
    startsAt,
    endsAt: Math.max(...times, ...run.calls.slice(-1).map((call) => boardUntil(call) / 1000)),
    hasNews:
      stops.some((stop) => isTimed(stop) || isMoved(stop) || stop.headsign !== stop.listed?.headsign) ||
      events.some(({ cancelled, lastChange, delayUnknown }) => cancelled || lastChange || delayUnknown),
  };
}

function stopsOf(run: RunView, listed: readonly ListedStop[], register: StationRegister): Stop[] {
  const stops: Stop[] = [];
  let next = 0;
  run.calls.forEach((call, index) => {
    const [arrival, departure] = [call.arrival, call.departure].map(eventOf);
    if (!arrival && !departure) return;
    const served = running(departure) ?? running(arrival);
    const shown = (served ?? departure ?? arrival) as StopEvent;
    const at = listed.findIndex(({ callId }, nth) => nth >= next && callId === call.callId);
    const known = listed[at];
    if (known) {
      stops.push(...listed.slice(next, at).map(dropped));
      next = at + 1;
    } else if (!served) return;
    const lost = known && dropped(known);
    // A spread here would make every stop slow to build and to read.
    const { stationCode, name, placed } = known ?? placeOf(call.stationCode, register);
    stops.push({
      stationCode,
      name,
      placed,
      listed: known,
      arrival: arrival ?? lost?.arrival,
      departure: departure ?? lost?.departure,
      aimedTrack: known ? known.track : (shown.plannedTrack ?? null),
      shownTrack: shown.shownTrack ?? null,
      headsign: departure && headsignOf(run, index, register),
      cancelled: !served,
    });
  });
  return [...stops, ...listed.slice(next).map(dropped)];
}

function eventOf(row?: RowView): StopEvent | undefined {
  if (!row?.commercialStop) return undefined;
  const { timeSource, delayUnknown, over, plannedTrack, shownTrack, lastChange, cancelled } = row;
  const [scheduled, expected] = [secondsOf(row.scheduledTime), secondsOf(row.expectedTime)];
  return {
    scheduled,
    expected,
    isLate: isLate(row),
    cancelled,
    timeSource,
    delayUnknown,
    over,
    plannedTrack,
    shownTrack,
    lastChange,
  };
}

function dropped(listed: ListedStop): Stop {
  const { stationCode, name, placed, track, headsign } = listed;
  const at = (time: number): StopEvent => ({ scheduled: time, expected: time, cancelled: true });
  return {
    stationCode,
    name,
    placed,
    listed,
    arrival: listed.alights ? at(listed.arrival) : undefined,
    departure: listed.boards ? at(listed.departure) : undefined,
    aimedTrack: track,
    shownTrack: track,
    headsign,
    cancelled: true,
  };
}

export function eventsOf({ arrival, departure }: Stop): StopEvent[] {
  return [arrival, departure].filter((event) => event !== undefined);
}

export function running(event?: StopEvent): StopEvent | undefined {
  return event?.cancelled ? undefined : event;
}

export function isMoved({ aimedTrack, shownTrack }: Stop): boolean {
  return aimedTrack !== shownTrack;
}

/** Whether there is more to tell of its times than GTFS does. To say "no delay" of an unknown one would mislead. */
export function isTimed({ listed, arrival, departure }: Stop): boolean {
  const tells = (event: StopEvent | undefined, time?: number): boolean =>
    event !== undefined &&
    (event.expected !== time || (event.timeSource !== 'SCHEDULE' && !event.delayUnknown));
  return tells(running(arrival), listed?.arrival) || tells(running(departure), listed?.departure);
}

/** The stops that GTFS has. A trip needs two. */
export function stopsInGtfs({ listing }: Trip): ListedStop[] {
  const placed = listing?.stops.filter((stop) => stop.placed) ?? [];
  return placed.length < 2 ? [] : placed;
}
