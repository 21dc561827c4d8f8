import type { Element } from './element/element';
import type { Notification, NotificationKind } from './notification/notification';
import type { RouteSet } from './route-set/route-set';
import type { Station } from './station/station';
import type { Timetable } from './timetable/timetable';

/** A message that has passed its checks. Equal messages have equal JSON. */
export type Message =
  | { readonly kind: 'routeset'; readonly data: RouteSet; readonly otherTimeStamp?: string }
  | { readonly kind: 'timetable'; readonly data: Timetable }
  | { readonly kind: 'stations'; readonly data: Station }
  | { readonly kind: 'elements'; readonly data: Element }
  | { readonly kind: NotificationKind; readonly data: Notification };
