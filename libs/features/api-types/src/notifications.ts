import type {
  ConflictReason,
  Impact,
  Notification,
  NotificationKind,
  Overlap,
  Severity,
} from '@kulkutie/kinds';
import type { LoggedConflict } from './events';
import {
  DATE,
  Field,
  FLAG,
  oneOf,
  Optional,
  ref,
  refs,
  TEXT,
  TEXT_BY_NAME,
  TEXT_OR_NULL,
  TEXTS,
  TIME,
  WHOLE,
} from './field';

/** From the element register: an element ID, spelt as in the notifications, to a name such as `TPE V0041`. */
export type ElementNames = Readonly<Record<string, string>>;

export class NotificationStatus {
  @Field(TEXT) readonly id!: string;
  @Field(WHOLE) readonly version!: number;
  @Field(TIME) readonly modified!: string;
}

export class GeoJsonFeature {
  @Field(oneOf('Feature')) readonly type!: 'Feature';
  @Field({ type: 'object', nullable: true }) readonly geometry!: unknown;
  @Field({ type: 'object' }) readonly properties!: object;
}

export class FeatureCollection {
  @Field(oneOf('FeatureCollection')) readonly type!: 'FeatureCollection';
  @Field([GeoJsonFeature]) readonly features!: readonly GeoJsonFeature[];
}

export class NotificationVersion {
  @Field(oneOf('trackwork', 'restriction')) readonly kind!: NotificationKind;
  @Field(TEXT) readonly eventId!: string;
  @Field(TIME, 'When it was received.') readonly time!: string;
  @Field(TIME) readonly recordedAt!: string;
  @Field(ref('Notification')) readonly notification!: Notification;
  @Field(TEXTS, 'The IDs that the register cannot place. With any, a conflict can go unnoticed.')
  readonly unplaced!: readonly string[];
}

export class NotificationList {
  @Field([NotificationVersion]) readonly notifications!: readonly NotificationVersion[];
  @Optional(TEXT, 'Set when there are more: pass it as `before`.') readonly next?: string;
  @Field(TEXT_BY_NAME, 'Of their operating points and sections, by ID.') readonly names!: ElementNames;
}

export class NotificationHistory {
  @Field(TEXT) readonly id!: string;
  @Field([NotificationVersion], 'The lowest first.') readonly versions!: readonly NotificationVersion[];
  @Field(TEXT_BY_NAME, 'Of every element that any version names, by ID.') readonly names!: ElementNames;
  @Field(refs('Conflict'), 'The latest 100, newest first.') readonly conflicts!: readonly LoggedConflict[];
}

/** The times and the track are the departure's, or the arrival's at a terminus. */
export class CallImpact implements Overlap {
  @Field(TEXT) readonly trainNumber!: string;
  @Field(DATE) readonly departureDate!: string;
  @Optional(TEXT) readonly trainType?: string;
  @Optional(TEXT) readonly commuterLineID?: string;
  @Field(FLAG) readonly carriesPassengers?: boolean;
  @Field(TEXT) readonly callId!: string;
  @Field(TEXT) readonly stationCode!: string;
  @Field(oneOf('CONFLICT', 'NOTICE')) readonly severity!: Severity;
  @Field(TEXT) readonly reason!: ConflictReason;
  @Field(TEXT) readonly elementId!: string;
  @Field(TEXT) readonly elementName!: string;
  @Field(TIME) readonly scheduledTime!: string;
  @Field(TIME) readonly expectedTime!: string;
  @Optional(TIME) readonly actualTime?: string;
  @Field(TEXT_OR_NULL) readonly shownTrack!: string | null;
  @Field(FLAG, 'It is a commercial stop.') readonly stops!: boolean;
}

export class NotificationImpact {
  @Field(refs('Impact'), 'The live routes that it hits.') readonly routes!: readonly Impact[];
  @Field([CallImpact], 'Those that it hits while it is valid.') readonly calls!: readonly CallImpact[];
  @Optional(FLAG, 'Set when there are more than the 5,000 calls that are listed.') readonly more?: true;
  @Field(TEXTS, 'The IDs that the register cannot place.') readonly unplaced!: readonly string[];
}

export class Missing {
  @Field(TEXT) readonly name!: string;
  @Field(WHOLE) readonly count!: number;
}

export class NotificationCoverage {
  @Field(WHOLE) readonly inForce!: number;
  @Field(WHOLE) readonly placed!: number;
  @Field([Missing], 'The 20 element IDs that the most of them lack.') readonly missing!: readonly Missing[];
}

export class SectionCoverage {
  @Field(WHOLE) readonly seen!: number;
  @Field(WHOLE) readonly matched!: number;
  @Field([Missing], 'The 20 names that most often match nothing.') readonly missing!: readonly Missing[];
}

export class Coverage {
  @Field(NotificationCoverage) readonly notifications!: NotificationCoverage;
  @Field(SectionCoverage, 'Of the last 2,000 route sets within 30 minutes.')
  readonly sections!: SectionCoverage;
}
