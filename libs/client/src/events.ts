import type { CloudEvent } from '@kulkutie/contracts';
import type {
  Acknowledgement,
  Conflict,
  DataOfKind,
  Element,
  Impact,
  Kind,
  LoggedNotification,
  Override,
  RouteSet,
  Station,
  Timetable,
  TrackChange,
} from '@kulkutie/kinds';

export type {
  Acknowledgement,
  Conflict,
  Element,
  Impact,
  LoggedNotification,
  Override,
  RouteSet,
  Station,
  Timetable,
  TrackChange,
};

/** What a destination receives. Test `type`, and `data` has the matching shape. */
export type KulkutieEvent = {
  [K in Kind]: CloudEvent<DataOfKind<K>> & { readonly type: `kulkutie.${K}.v1` };
}[Kind];
