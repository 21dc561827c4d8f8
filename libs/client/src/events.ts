import type { CloudEvent } from '@kulkutie/contracts';
import type {
  Conflict,
  Element,
  LoggedNotification,
  RouteSet,
  Station,
  Timetable,
  TrackChange,
} from '@kulkutie/kinds';

export type { Conflict, Element, LoggedNotification, RouteSet, Station, Timetable, TrackChange };

interface DataByKind {
  routeset: RouteSet;
  timetable: Timetable;
  stations: Station;
  trackwork: LoggedNotification;
  restriction: LoggedNotification;
  elements: Element;
  trackchange: TrackChange;
  conflict: Conflict;
}

/** What a destination receives. Test `type`, and `data` has the matching shape. */
export type KulkutieEvent = {
  [Kind in keyof DataByKind]: CloudEvent<DataByKind[Kind]> & { readonly type: `kulkutie.${Kind}.v1` };
}[keyof DataByKind];
