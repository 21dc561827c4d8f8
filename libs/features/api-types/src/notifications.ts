import type { Conflict, Notification } from '@kulkutie/kinds';
import type { Logged } from './events';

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
