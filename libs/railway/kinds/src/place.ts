import { hash } from 'node:crypto';
import { helsinkiClock, helsinkiDay, type InputKind } from '@kulkutie/basics';
import type { Element } from './element/element';
import type { Message } from './message';
import { notificationStream } from './notification/notification-id';
import type { RouteSet } from './route-set/route-set';
import type { Station } from './station/station';
import { timetableStream } from './timetable/timetable';

/** What is left of the 200 characters that the log allows a stream's name. Encoded, `Ä` takes six. */
const MAX_SYSTEM_IN_STREAM = 177;

/** Where a message belongs in the log. It follows from content alone, so a duplicate meets its original. */
export interface Place {
  readonly stream: string;
  /** Messages of one lane must keep their order. */
  readonly lane?: string;
  /** The keys of the stream's events that the message is compared with. The first is its own. */
  readonly keys: string[];
}

export function placeOf(message: Message): Place {
  switch (message.kind) {
    case 'routeset': {
      const { data, otherTimeStamp } = message;
      // Received an hour later, the same message would have had the other time stamp.
      const readings = otherTimeStamp === undefined ? [data] : [data, { ...data, timeStamp: otherTimeStamp }];
      const keys = readings.map((route) => keyOf('routeset', JSON.stringify(route)));
      return { stream: routeSetStream(data), lane: data.trainNumber ?? data.clientSystem, keys };
    }
    case 'timetable': {
      const { departureDate, trainNumber } = message.data;
      return { stream: timetableStream(departureDate, trainNumber), lane: trainNumber, keys: [''] };
    }
    case 'stations':
      return { stream: 'stations', keys: [message.data.stationShortCode] };
    case 'elements':
      return { stream: 'elements', keys: [message.data.id] };
    case 'trackwork':
    case 'restriction':
      return { stream: notificationStream(message.kind, message.data), keys: [''] };
  }
}

/** The key of a stored event, from its data as JSON text. */
export function keyOf(kind: InputKind, dataJson: string): string {
  if (kind === 'routeset') return hash('sha256', dataJson, 'base64url').slice(0, 22);
  if (kind === 'stations') return (JSON.parse(dataJson) as Station).stationShortCode;
  return kind === 'elements' ? (JSON.parse(dataJson) as Element).id : '';
}

/** One stream for a train run. Routes with no train share one for each system and hour, to keep it short. */
function routeSetStream({ trainNumber, departureDate, timeStamp, clientSystem }: RouteSet): string {
  if (trainNumber !== undefined) {
    return `routeset-${departureDate ?? helsinkiDay(Date.parse(timeStamp))}-${trainNumber}`;
  }
  const name = encodeURIComponent(clientSystem);
  const system = name.length <= MAX_SYSTEM_IN_STREAM ? name : hash('sha256', name);
  return `routeset-${helsinkiClock(Date.parse(timeStamp)).slice(0, 13)}-${system}`;
}
