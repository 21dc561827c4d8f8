import type { CloudEvent } from '@kulkutie/contracts';
import type { Element } from '@kulkutie/elements';
import type { LoggedNotification } from '@kulkutie/notifications';
import type { RouteSet } from '@kulkutie/route-sets';
import type { Station } from '@kulkutie/stations';
import type { Timetable } from '@kulkutie/timetables';
import type { TrackChange } from '@kulkutie/track-changes';
import type { Conflict } from '@kulkutie/conflicts';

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
