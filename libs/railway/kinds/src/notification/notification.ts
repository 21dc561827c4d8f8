import type { Placed } from './geometry';
import type { Extensible, Location, NonEmpty } from './location';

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

/** Times are UTC, as `Date#toISOString` writes them. What is absent is left out, never null. */
interface AnyNotification extends Placed, Extensible {
  /** `1.2.246.586.7.1.N` for track work, `1.2.246.586.7.2.N` for a restriction. */
  readonly id: string;
  readonly version: number;
  readonly organization: string;
  readonly created: string;
  readonly modified: string;
  readonly description?: string;
}

export interface WorkPart extends Extensible {
  readonly partIndex: number;
  readonly description?: string;
  /** YYYY-MM-DD. */
  readonly startDay?: string;
  /** ISO 8601, such as `PT30M`. */
  readonly permissionMinimumDuration?: string;
  readonly containsFireWork?: boolean;
  /** Helsinki time, HH:MM:SS. */
  readonly plannedWorkingGap?: string;
  readonly advanceNotifications: readonly string[];
  readonly locations: NonEmpty<Location>;
}

export interface TrackWork extends AnyNotification {
  readonly state: TrackWorkState;
  readonly trafficSafetyPlan?: boolean;
  readonly speedLimitPlan?: boolean;
  readonly speedLimitRemovalPlan?: boolean;
  readonly electricitySafetyPlan?: boolean;
  readonly personInChargePlan?: boolean;
  readonly workParts: NonEmpty<WorkPart>;
  readonly limitation?: never;
}

export interface Restriction extends AnyNotification {
  readonly state: RestrictionState;
  readonly limitation: Limitation;
  readonly limitationName?: string;
  readonly additionalInformation?: string;
  /** Always the whole ID. */
  readonly trackWorkNotificationId?: string;
  readonly axleWeightMax?: number;
  readonly startDate: string;
  readonly endDate?: string;
  readonly finished?: string;
  readonly locations: NonEmpty<Location>;
  readonly workParts?: never;
}

export type Notification = TrackWork | Restriction;

/** One field that differs. A side that lacks the field is left out, and so are coordinates and long values. In an event, so is `before` of what was removed, and of free text. */
export interface Difference {
  readonly field: string;
  readonly change: 'added' | 'removed' | 'changed';
  readonly before?: unknown;
  readonly after?: unknown;
}

/** What a version meant when it arrived. */
export interface Change {
  /** False for a late older version. */
  readonly latest: boolean;
  /** The highest lower version known by then, which `differences` compares with. */
  readonly previousVersion?: number;
  readonly differences: readonly Difference[];
  /** How many more there were than are listed. */
  readonly moreDifferences?: number;
  /** The stations that the element register placed it at, if any. */
  readonly stationCodes?: readonly string[];
}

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

/** The notification alone, from an event's data. */
export function withoutChange(data: Notification & { readonly change?: Change }): Notification {
  const { change, ...notification } = data;
  return notification;
}

/** The IDs of the operating points that a notification's locations name. */
export function operatingPointsOf(notification: Notification): string[] {
  return [...new Set(locationsOf(notification).flatMap((location) => location.operatingPointId ?? []))];
}
