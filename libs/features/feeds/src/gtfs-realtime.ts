// Protocol buffers that follow each other merge, so a feed is its header and then each trip's own bytes.
import { PbfWriter } from 'pbf';
import type { TrackChange } from '@kulkutie/kinds';
import { compactDate } from './gtfs';
import { eventsOf, isMoved, placedStops, platformId, type Stop, type StopEvent, type Trip } from './trip';

/** A message's fields, each with its number in gtfs-realtime.proto. */
type Message = readonly (readonly [field: number, value: string | number | Message | undefined])[];
type Texts = TrackChange['text'];

const FULL_DATASET = 0;
const TRIP = { SCHEDULED: 0, CANCELED: 3 };
const STOP = { SCHEDULED: 0, SKIPPED: 1, NO_DATA: 2 };
const EFFECT = { NO_SERVICE: 1, STOP_MOVED: 9 };
const ALERT_LINGERS_SECONDS = 15 * 60;

export function feedHeader(timestamp: number): Buffer {
  // prettier-ignore
  return encode([[1, [[1, '2.0'], [2, FULL_DATASET], [3, timestamp]]]]);
}

export function tripUpdate(trip: Trip): Buffer | undefined {
  const stops = placedStops(trip);
  if (stops.length === 0) return undefined;
  const updates: Message = trip.cancelled ? [] : stops.map((stop) => [2, stopTimeUpdate(stop)]);
  // prettier-ignore
  return encode([[2, [[1, trip.id], [3, [[1, descriptorOf(trip)], ...updates]]]]]);
}

function descriptorOf({ id, serviceDate, cancelled, routeId }: Trip): Message {
  // prettier-ignore
  return [[1, id], [3, compactDate(serviceDate)], [4, cancelled ? TRIP.CANCELED : TRIP.SCHEDULED], [5, routeId]];
}

/** It has no `stop_id`, which would have to match both GTFS and the assigned stop. */
function stopTimeUpdate(stop: Stop): Message {
  const [arrival, departure] = [stop.arrival, stop.departure].map(stopTimeEvent);
  const isAssigned = !stop.cancelled && isMoved(stop);
  return [
    [1, stop.sequence],
    [2, arrival],
    [3, departure],
    [5, stop.cancelled ? STOP.SKIPPED : (arrival ?? departure) ? STOP.SCHEDULED : STOP.NO_DATA],
    [6, isAssigned ? [[1, platformId(stop.stationCode, stop.shownTrack)]] : undefined],
  ];
}

function stopTimeEvent(event?: StopEvent): Message | undefined {
  if (event?.predicted === undefined) return undefined;
  // prettier-ignore
  return [[1, event.predicted - event.scheduled], [2, event.predicted]];
}

interface Alert {
  readonly id: string;
  readonly effect: number;
  /** With none, it is about the whole trip. */
  readonly stops: readonly Stop[];
  readonly header: Texts;
  readonly description: Texts;
}

export function alerts(trip: Trip): Buffer | undefined {
  const stops = placedStops(trip);
  if (stops.length === 0) return undefined;
  const all = [...cancellationOf(trip, stops), ...stops.flatMap(trackAlertOf)];
  return all.length === 0 ? undefined : encode(all.map((alert) => [2, alertEntity(trip, alert)]));
}

function cancellationOf({ cancelled, routeName }: Trip, stops: readonly Stop[]): Alert[] {
  const skipped = stops.filter((stop) => stop.cancelled);
  if (skipped.length === 0) return [];
  const names = skipped.map(({ name }) => name).join(', ');
  const header = cancelled
    ? {
        fi: `Juna ${routeName} on peruttu`,
        sv: `Tåg ${routeName} är inställt`,
        en: `Train ${routeName} is cancelled`,
      }
    : {
        fi: `Juna ${routeName} on osittain peruttu`,
        sv: `Tåg ${routeName} är delvis inställt`,
        en: `Train ${routeName} is partly cancelled`,
      };
  const description = {
    fi: `Perutut pysähdykset: ${names}.`,
    sv: `Inställda uppehåll: ${names}.`,
    en: `Cancelled stops: ${names}.`,
  };
  return [
    { id: 'cancelled', effect: EFFECT.NO_SERVICE, stops: cancelled ? [] : skipped, header, description },
  ];
}

function trackAlertOf(stop: Stop): Alert[] {
  const moved = eventsOf(stop).findLast((event) => !event.cancelled && isMoved(event) && event.announcement);
  if (!moved?.announcement) return [];
  const header = { fi: 'Raidemuutos', sv: 'Spårändring', en: 'Track change' };
  return [
    {
      id: `track_${stop.sequence}`,
      effect: EFFECT.STOP_MOVED,
      stops: [stop],
      header,
      description: moved.announcement,
    },
  ];
}

function alertEntity(trip: Trip, { id, effect, stops, header, description }: Alert): Message {
  const times = stops.flatMap(eventsOf).map(({ predicted, scheduled }) => predicted ?? scheduled);
  const end = (stops.length === 0 ? trip.endsAt : Math.max(...times)) + ALERT_LINGERS_SECONDS;
  // A planner may know the stop by either platform.
  const stopIds = new Set(
    stops.flatMap((stop) =>
      [stop.plannedTrack, stop.shownTrack].map((track) => platformId(stop.stationCode, track)),
    ),
  );
  // prettier-ignore
  const informed: Message = (stops.length === 0 ? [undefined] : [...stopIds]).map((stopId) => [5, [[4, descriptorOf(trip)], [5, stopId]]]);
  // prettier-ignore
  const alert: Message = [[1, [[2, end]]], ...informed, [7, effect], [10, translated(header)], [11, translated(description)]];
  // prettier-ignore
  return [[1, `${trip.id}_${id}`], [5, alert]];
}

function translated(texts: Texts): Message {
  // prettier-ignore
  return Object.entries(texts).map(([language, text]) => [1, [[1, text], [2, language]]]);
}

function encode(message: Message): Buffer {
  const writer = new PbfWriter();
  write(message, writer);
  return Buffer.from(writer.finish());
}

function write(message: Message, writer: PbfWriter): void {
  for (const [field, value] of message) {
    if (typeof value === 'string') writer.writeStringField(field, value);
    else if (typeof value === 'number') writer.writeVarintField(field, value);
    else if (value) writer.writeMessage(field, write, value);
  }
}
