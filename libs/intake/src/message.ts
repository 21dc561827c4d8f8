import type { Element } from '@kulkutie/elements';
import type { Notification, NotificationKind } from '@kulkutie/notifications';
import type { RouteSet } from '@kulkutie/route-sets';
import type { Station } from '@kulkutie/stations';
import type { Timetable } from '@kulkutie/timetables';

/** A message that has passed its checks. Equal messages have equal JSON. */
export type Message =
  | { readonly kind: 'routeset'; readonly data: RouteSet; readonly otherTimeStamp?: string }
  | { readonly kind: 'timetable'; readonly data: Timetable }
  | { readonly kind: 'stations'; readonly data: Station }
  | { readonly kind: 'elements'; readonly data: Element }
  | { readonly kind: NotificationKind; readonly data: Notification };
