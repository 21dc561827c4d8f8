import { normaliseTrack } from '@kulkutie/basics';
import type { Kind } from '@kulkutie/kinds';
import {
  type Conflict,
  type Element,
  type Notification,
  notificationNumber,
  type RouteSet,
  sectionsOf,
  type Station,
  type Timetable,
  type TrackChange,
} from '@kulkutie/kinds';

/** An event as a comparison sees it. */
export interface Mark {
  /** Tells the event from every other of a simulation, and holds what must be right in it. */
  readonly label: string;
  /** Events of one lane must keep their order. */
  readonly lane: string;
}

const track = (text: string | null): string => (text === null ? 'none' : normaliseTrack(text));

/** The same for an expected event's data and for the data that the platform publishes. */
export function markOf(kind: Kind, data: unknown): Mark {
  const mark = (subject: string | undefined, ...rest: readonly unknown[]): Mark => ({
    lane: `${kind} ${subject}`,
    label: [kind, subject, ...rest].join(' '),
  });
  switch (kind) {
    case 'routeset': {
      const route = data as RouteSet;
      const way = sectionsOf(route).map(({ sectionId, stationInformation: at }) =>
        [at?.stationCode, sectionId, at?.commercialTrackId].filter(Boolean).join('/'),
      );
      return mark(route.trainNumber, route.timeStamp, route.routeType, route.clientSystem, ...way);
    }
    case 'trackchange': {
      const it = data as TrackChange;
      const tracks = `${track(it.previousTrack)}>${track(it.track)} planned ${track(it.plannedTrack)}`;
      const call = `${it.departureDate} ${it.stationCode} ${it.appliesTo.join('+')} ${it.scheduledTime}`;
      // With no route, `routeSetAt` is a time of receipt, which only the platform knows.
      const cause = it.source === 'TIMETABLE' ? 'by timetable' : it.routeSetAt;
      return mark(it.trainNumber, cause, it.change, tracks, call);
    }
    case 'conflict': {
      const { trainNumber, notificationId, routeSetAt, severity, stationCode } = data as Conflict;
      return mark(`${trainNumber} ${notificationNumber(notificationId)}`, routeSetAt, severity, stationCode);
    }
    case 'timetable': {
      const { trainNumber, departureDate, version, timeTableRows } = data as Timetable;
      return mark(trainNumber, departureDate, `v${version}`, `${timeTableRows.length} rows`);
    }
    case 'trackwork':
    case 'restriction': {
      const { id, version, state } = data as Notification;
      return mark(notificationNumber(id), `v${version}`, state);
    }
    case 'stations':
      return mark((data as Station).stationShortCode);
    default:
      return mark((data as Element).id);
  }
}
