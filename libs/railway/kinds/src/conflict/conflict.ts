import { IsOptional } from 'class-validator';
import {
  arrayOf,
  COUNT,
  DAY,
  defined,
  Described,
  EVENT_ID,
  schemaOf,
  STATION_CODE,
  TEXT,
  TIME,
  TRAIN_NUMBER,
} from '@kulkutie/basics';
import { ELEMENT_ID } from '../element/element.dto';
import { LIMITATION, NOTIFICATION_ID } from '../notification/field-types';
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

// prettier-ignore
const REASONS: ConflictReason[] = [
  'switch-not-usable', 'closed', 'operating-point-closed', 'section-closed', 'restricted', 'work-area', 'element-pair',
];

/** One thing that both the route and the notification name. */
export class Overlap {
  @Described(defined('conflict', 'severity', { enum: ['CONFLICT', 'NOTICE'] })) readonly severity!: Severity;
  @Described(defined('conflict', 'reason', { enum: REASONS })) readonly reason!: ConflictReason;
  @Described(STATION_CODE.schema) readonly stationCode!: string;
  /** As the route set spells it. Absent if that section has no ID. */
  @IsOptional() @Described(TEXT) readonly sectionId?: string;
  @Described(ELEMENT_ID.schema) readonly elementId!: string;
  /** Such as "TPE V0041". */
  @Described(TEXT) readonly elementName!: string;
}

/** One for a route and a notification. Its own overlap is the first of the worst. */
export class Conflict extends Overlap {
  @Described(NOTIFICATION_ID) readonly notificationId!: string;
  @Described(COUNT) readonly notificationVersion!: number;
  @Described({ enum: ['trackwork', 'restriction'] }) readonly notificationKind!: NotificationKind;
  /** A restriction's type. */
  @IsOptional() @Described(LIMITATION.schema) readonly limitation?: Limitation;
  @IsOptional() @Described(TRAIN_NUMBER.schema) readonly trainNumber?: string;
  @IsOptional() @Described(DAY.schema) readonly departureDate?: string;
  @Described({ enum: ['T', 'S'] }) readonly routeType!: 'T' | 'S';
  /** The route set's TimeStamp. */
  @Described(TIME.schema) readonly routeSetAt!: string;
  /** The route set's event ID. */
  @Described(EVENT_ID) readonly causedBy!: string;
  /** In route order. */
  @Described(arrayOf(schemaOf(Overlap), { minItems: 1, maxItems: 100 }))
  readonly overlaps!: readonly Overlap[];
  /** One sentence in English. */
  @Described(TEXT) readonly text!: string;
}
