import type { ElementRegister } from '../element/element';
import { stationsOf } from '../element/places';
import { elementIdsOfRange, type Location, placeIdOf } from './location';
import type { Change, Restriction, TrackWork } from './notification.dto';

export type { Change, Difference, Restriction, TrackWork, WorkPart } from './notification.dto';

export type NotificationKind = 'trackwork' | 'restriction';

export const TRACK_WORK_STATES = [
  'DRAFT',
  'SENT',
  'ACTIVE',
  'PASSIVE',
  'FINISHED',
  'REMOVED',
  'REJECTED',
] as const;
export type TrackWorkState = (typeof TRACK_WORK_STATES)[number];

export const RESTRICTION_STATES = ['DRAFT', 'SENT', 'FINISHED', 'REMOVED'] as const;
export type RestrictionState = (typeof RESTRICTION_STATES)[number];

export const LIMITATIONS = [
  'CLOSED_FROM_TRAFFIC',
  'CLOSED_FROM_ELECTRIC_ROLLING_STOCK',
  'TEMPORARY_SPEED_LIMIT',
  'AXLE_WEIGHT_MAX',
  'ATP_CONSTRUCTION_ZONE',
  'SWITCH_LOCKED',
  'FIREWORK_DANGER_ZONE',
  'OTHER',
] as const;
export type Limitation = (typeof LIMITATIONS)[number];

export type Notification = TrackWork | Restriction;

/** The data of a `trackwork` or `restriction` event. */
export type LoggedNotification = Notification & { readonly change: Change };

export function isTrackWork(notification: Notification): notification is TrackWork {
  return notification.workParts !== undefined;
}

export function locationsOf(notification: Notification): readonly Location[] {
  return isTrackWork(notification)
    ? notification.workParts.flatMap((part) => part.locations)
    : notification.locations;
}

/** Of every place and element that it names. */
export function idsNamedBy(notification: Notification): string[] {
  const ids = locationsOf(notification).flatMap((location) => [
    placeIdOf(location),
    ...location.identifierRanges.flatMap(elementIdsOfRange),
  ]);
  return [...new Set(ids)];
}

/** Where the register places it. */
export function stationCodesOf(notification: Notification, register: ElementRegister): string[] {
  return [...new Set(idsNamedBy(notification).flatMap((id) => stationsOf(register, register.get(id))))];
}

/** The notification alone, from an event's data. */
export function withoutChange(data: Notification & { readonly change?: Change }): Notification {
  const { change, ...notification } = data;
  return notification;
}

/** The IDs of the operating points that a notification's locations name. */
export function operatingPointsOf(notification: Notification): string[] {
  return [...new Set(locationsOf(notification).flatMap((location) => location.operatingPointId ?? []))];
}

/** A restriction often stays `SENT` after its time is over. */
export function hasEnded(notification: Notification, now: number): boolean {
  if (['FINISHED', 'REMOVED', 'REJECTED'].includes(notification.state)) return true;
  if (isTrackWork(notification)) return false;
  const { finished, endDate } = notification;
  return finished !== undefined || (endDate !== undefined && Date.parse(endDate) <= now);
}
