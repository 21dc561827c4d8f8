import type { Limitation, NotificationKind } from '../notification/notification';

export type Severity = 'CONFLICT' | 'NOTICE';

/** What the notification says of the thing that the route uses. */
export type ConflictReason =
  | 'switch-not-usable'
  | 'closed'
  | 'operating-point-closed'
  | 'section-closed'
  | 'restricted'
  | 'work-area'
  | 'element-pair';

export const CONFLICT_REASONS: readonly ConflictReason[] = [
  'switch-not-usable',
  'closed',
  'operating-point-closed',
  'section-closed',
  'restricted',
  'work-area',
  'element-pair',
];

/** One thing that both the route and the notification name. */
export interface Overlap {
  readonly severity: Severity;
  readonly reason: ConflictReason;
  readonly stationCode: string;
  /** As the route set spells it. Absent if that section has no ID. */
  readonly sectionId?: string;
  readonly elementId: string;
  /** Such as "TPE V0041". */
  readonly elementName: string;
}

/** The data of a `conflict` event: one for a route and a notification. Its own overlap is the first of the worst. */
export interface Conflict extends Overlap {
  readonly notificationId: string;
  readonly notificationVersion: number;
  readonly notificationKind: NotificationKind;
  /** A restriction's type. */
  readonly limitation?: Limitation;
  readonly trainNumber?: string;
  readonly departureDate?: string;
  readonly routeType: 'T' | 'S';
  /** The route set's TimeStamp. */
  readonly routeSetAt: string;
  /** The route set's event ID. */
  readonly causedBy: string;
  /** In route order, and at most 100. */
  readonly overlaps: readonly Overlap[];
  /** One sentence in English. */
  readonly text: string;
}
