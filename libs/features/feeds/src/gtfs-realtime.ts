// Protocol buffers that follow each other merge, so a feed is its header and then each trip's own bytes.
import { compactDate, EXTRA_ROUTE } from './gtfs';
import type { ListedStop } from './listing';
import { asId, platformId } from './names';
import { encode, type Message } from './protobuf';
import { isTimed, running, type Stop, type StopEvent, stopsInGtfs, type Trip } from './trip';

const FULL_DATASET = 0;
const TRIP = { SCHEDULED: 0, CANCELED: 3, REPLACEMENT: 5, DELETED: 7, NEW: 8 };
const STOP = { SCHEDULED: 0, SKIPPED: 1, NO_DATA: 2 };
const BOARDING = { REGULAR: 0, NONE: 1 };

type Relation = keyof typeof TRIP;

export function feedHeader(timestamp: number): Buffer {
  // prettier-ignore
  return encode([[1, [[1, '2.0'], [2, FULL_DATASET], [3, timestamp]]]]);
}

/** How a trip stands to GTFS. Undefined where a planner has no such trip, and needs none. */
export function relationOf(trip: Trip): Relation | undefined {
  const served = servedStops(trip);
  if (stopsInGtfs(trip).length === 0) return served.length < 2 ? undefined : 'NEW';
  if (trip.deleted) return 'DELETED';
  if (served.length < 2) return 'CANCELED';
  return served.every(({ listed }) => listed) ? 'SCHEDULED' : 'REPLACEMENT';
}

function servedStops({ stops }: Trip): Stop[] {
  return stops.filter(({ placed, cancelled }) => placed && !cancelled);
}

export function descriptorOf({ id, serviceDate, routeName }: Trip, relation: Relation): Message {
  // prettier-ignore
  return [[1, id], [3, compactDate(serviceDate)], [4, TRIP[relation]], [5, relation === 'NEW' ? EXTRA_ROUTE : asId(routeName)]];
}

export function tripUpdate(trip: Trip): Buffer | undefined {
  const relation = relationOf(trip);
  if (!relation) return undefined;
  const fields: Message[number][] = [[1, descriptorOf(trip, relation)]];
  if (relation === 'SCHEDULED') {
    for (const stop of trip.stops)
      if (stop.placed && stop.listed) fields.push([2, changed(stop, stop.listed)]);
  } else if (relation === 'NEW' || relation === 'REPLACEMENT') {
    const served = servedStops(trip);
    served.forEach((stop, index) => fields.push([2, whole(stop, index + 1)]));
    // prettier-ignore
    fields.push([6, [[5, served[0]?.headsign], [6, relation === 'NEW' ? trip.trainNumber : undefined]]]);
  }
  // prettier-ignore
  return encode([[2, [[1, trip.id], [3, fields]]]]);
}

/** It has no `stop_id`, which would have to match both GTFS and the assigned stop. */
function changed(stop: Stop, listed: ListedStop): Message {
  // prettier-ignore
  if (stop.cancelled) return [[1, listed.sequence], [5, STOP.SKIPPED]];
  const timed = isTimed(stop);
  const [arrival, departure] = sidesOf(stop);
  // prettier-ignore
  const time = ({ expected }: StopEvent, inGtfs: number): Message => [[1, expected - inGtfs], [2, expected]];
  return [
    [1, listed.sequence],
    [2, timed && stop.arrival ? time(arrival, listed.arrival) : undefined],
    [3, timed && stop.departure ? time(departure, listed.departure) : undefined],
    [5, timed ? STOP.SCHEDULED : STOP.NO_DATA],
    [6, [[1, platformId(stop.stationCode, stop.shownTrack)], ...propertiesOf(stop, listed)]],
  ];
}

/** A stop of a trip that a planner builds from the update alone. */
function whole(stop: Stop, sequence: number): Message {
  // prettier-ignore
  const [arrival, departure] = sidesOf(stop).map(({ expected, scheduled }): Message => [[2, expected], [4, scheduled]]);
  const id = platformId(stop.stationCode, stop.shownTrack);
  // prettier-ignore
  return [[1, sequence], [2, arrival], [3, departure], [4, id], [5, STOP.SCHEDULED], [6, propertiesOf(stop)]];
}

/** A planner wants both times, so the side that runs stands for one that does not. */
function sidesOf(stop: Stop): [arrival: StopEvent, departure: StopEvent] {
  const [arrival, departure] = [running(stop.arrival), running(stop.departure)];
  return [arrival ?? departure, departure ?? arrival] as [StopEvent, StopEvent];
}

function propertiesOf({ headsign, arrival, departure }: Stop, listed?: ListedStop): Message {
  const boarding = (event?: StopEvent, inGtfs = true): number | undefined =>
    Boolean(running(event)) === inGtfs ? undefined : BOARDING[inGtfs ? 'NONE' : 'REGULAR'];
  return [
    [2, headsign === listed?.headsign ? undefined : headsign],
    [3, boarding(departure, listed?.boards)],
    [4, boarding(arrival, listed?.alights)],
  ];
}
