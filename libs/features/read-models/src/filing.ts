import type { EventKind } from '@kulkutie/api-types';
import { helsinkiDay } from '@kulkutie/basics';
import type { Judgement } from '@kulkutie/calls';
import type { Rejection, RulesApplied } from '@kulkutie/contracts';
import {
  type Conflict,
  type Element,
  type Notification,
  type RouteSet,
  sectionsOf,
  type Station,
  type Timetable,
  type TrackChange,
} from '@kulkutie/kinds';
import { keys } from './keys';

/** Where an event is to be found. */
export interface Filing {
  readonly keys: readonly string[];
  /** The sender's own ID for the message. */
  readonly messageId?: string;
  /** When it happened on the railway, which may be long before it was received. For a judgement, its run's date. */
  readonly happened?: number;
  readonly version?: number;
  /** Whether it replaces its run's earlier events of its kind, where the event says so. */
  readonly replaces?: boolean;
}

export function fileEvent(kind: EventKind, data: unknown, time: number): Filing {
  switch (kind) {
    case 'routeset':
      return fileRouteSet(data as RouteSet);
    case 'timetable': {
      const { trainNumber, departureDate, version, latest } = data as Timetable;
      return { keys: [keys.train(trainNumber, departureDate, kind)], version, replaces: latest };
    }
    case 'judgement': {
      const { trainNumber, departureDate, state } = data as Judgement;
      if (!trainNumber || !departureDate) return { keys: [] };
      return {
        keys: [keys.train(trainNumber, departureDate, kind)],
        happened: Date.parse(departureDate),
        replaces: state?.whole && true,
      };
    }
    case 'trackchange':
      return fileAlert(kind, data as TrackChange, []);
    case 'conflict':
      return fileAlert(kind, data as Conflict, [keys.notification((data as Conflict).notificationId, kind)]);
    case 'trackwork':
    case 'restriction':
      return { keys: [keys.notification((data as Notification).id, kind)] };
    case 'stations':
      return { keys: [keys.stationEntry((data as Station).stationShortCode)] };
    case 'elements':
      return { keys: [keys.elementEntry((data as Element).id)] };
    case 'rejection':
      return fileRejection(data as Rejection, time);
    case 'rules':
      return { keys: [], version: (data as RulesApplied).version };
    default:
      return { keys: [] };
  }
}

/** As in Digitraffic, a route with no departure date goes under the Helsinki day on which it was set. */
function fileRouteSet(route: RouteSet): Filing {
  const happened = Date.parse(route.timeStamp);
  const date = route.departureDate ?? helsinkiDay(happened);
  const found = [keys.clientSystem(route.clientSystem)];
  if (route.trainNumber !== undefined) found.push(keys.train(route.trainNumber, date, 'routeset'));
  const stations = new Set(sectionsOf(route).map((section) => section.stationInformation?.stationCode));
  for (const station of stations) if (station !== undefined) found.push(keys.stationDay(station, date));
  return { keys: found, happened, messageId: route.messageId?.toString() };
}

function fileAlert(kind: EventKind, alert: TrackChange | Conflict, more: string[]): Filing {
  const happened = Date.parse(alert.routeSetAt);
  const date = alert.departureDate ?? helsinkiDay(happened);
  const found = [
    ...more,
    keys.kindAtStation(kind, alert.stationCode),
    keys.stationDay(alert.stationCode, date),
  ];
  if (alert.trainNumber !== undefined) found.push(keys.train(alert.trainNumber, date, kind));
  return { keys: found, happened };
}

function fileRejection({ sender, errors, about = {} }: Rejection, time: number): Filing {
  const date = about.departureDate ?? helsinkiDay(time);
  const found = [
    keys.rejectedSender(sender),
    ...errors.map(({ code }) => keys.rejectedCode(code)),
    ...(about.stationCodes ?? []).map((station) => keys.stationDay(station, date)),
  ];
  if (about.trainNumber !== undefined) found.push(keys.train(about.trainNumber, date, 'rejection'));
  if (about.notificationId !== undefined) found.push(keys.notification(about.notificationId, 'rejection'));
  return { keys: found, messageId: about.messageId };
}
