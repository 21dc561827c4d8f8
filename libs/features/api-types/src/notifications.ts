import type { Conflict, Impact, Notification, Overlap } from '@kulkutie/kinds';
import type { Logged } from './events';
import type { CallRow, TrainHeading } from './trains';

export type LoggedConflict = Logged<Conflict>;

export interface NotificationVersion {
  readonly kind: 'trackwork' | 'restriction';
  readonly eventId: string;
  /** When it was received. */
  readonly time: string;
  readonly recordedAt: string;
  readonly notification: Notification;
}

/** From the element register: an element ID, spelt as in the notifications, to a name such as `TPE V0041`. */
export type ElementNames = Readonly<Record<string, string>>;

export interface NotificationList {
  /** The highest version of each, the latest `modified` first. */
  readonly notifications: readonly NotificationVersion[];
  /** Set when there are more: pass it as `before`. */
  readonly next?: string;
  /** For their operating points and sections. */
  readonly names: ElementNames;
}

export interface NotificationHistory {
  readonly id: string;
  /** By version, the lowest first. */
  readonly versions: readonly NotificationVersion[];
  /** For every element that any version names. */
  readonly names: ElementNames;
  /** The latest 100, newest first. */
  readonly conflicts: readonly LoggedConflict[];
}

/** Its `causedBy` is the route set's ID too. */
export type RouteImpact = Impact;

/** The times and the track are the departure's, or the arrival's at a terminus. */
export interface CallImpact
  extends
    Overlap,
    Pick<
      TrainHeading,
      'trainNumber' | 'departureDate' | 'trainType' | 'commuterLineID' | 'carriesPassengers'
    >,
    Pick<CallRow, 'scheduledTime' | 'expectedTime' | 'actualTime' | 'shownTrack'> {
  readonly callId: string;
}

export interface NotificationImpact {
  /** The live routes that it hits. */
  readonly routes: readonly RouteImpact[];
  /** The timetabled calls that it hits in its time of validity, by time. */
  readonly calls: readonly CallImpact[];
  /** Set when there are more than the 5,000 calls that are listed. */
  readonly more?: true;
  /** The IDs that the element register lacks. What they hit cannot be told. */
  readonly unplaced: readonly string[];
}
