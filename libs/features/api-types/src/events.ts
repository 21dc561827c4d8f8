import type { Fault } from '@kulkutie/basics';
import type { Conflict, Kind } from '@kulkutie/kinds';
import { ANYTHING, Field, oneOf, Optional, refs, TEXT, TIME, WHOLE } from './field';

/** The kinds that destinations get, and those that are for the record only. */
export type EventKind =
  | Kind
  | 'rejection'
  | 'rules'
  | 'access'
  | 'settings'
  | 'pause'
  | 'mapping'
  | 'trial'
  | 'trialmessage'
  | 'judgement'
  | 'setaside'
  | 'deliveries'
  | 'checkpoint'
  | 'unknown';

/** An event's data, with the event's ID and times beside its own fields. Only a live event lacks `recordedAt`. */
export type Logged<Data> = Data & {
  readonly id: string;
  readonly time: string;
  readonly recordedAt?: string;
};

export type LoggedConflict = Logged<Conflict>;

export class WholeOriginal {
  @Field(WHOLE) readonly length!: number;
  @Field(TEXT) readonly sha256!: string;
}

/** The bytes that were received. */
export class Original {
  @Field(TEXT, 'Decoded as well as can be, for people to read.') readonly text!: string;
  @Field(TEXT) readonly base64!: string;
  @Optional(WholeOriginal, 'Set when only the start could be kept.') readonly cutFrom?: WholeOriginal;
}

export class MappingUsed {
  @Field(TEXT, 'The event that holds its text.') readonly id!: string;
  @Field(WHOLE) readonly version!: number;
}

export class SubscriberReceipt {
  @Field(TEXT) readonly name!: string;
  @Optional(TIME, 'When it was seen to have acknowledged the event.') readonly acknowledgedAt?: string;
}

/** What became of one event for one destination whose rules match it. */
export class Delivery {
  @Field(TEXT) readonly destination!: string;
  @Optional(TEXT, 'The first rule that matched. `all` and a rejection need none.') readonly rule?: string;
  @Optional(WHOLE) readonly rulesVersion?: number;
  @Field(oneOf('sent', 'skipped', 'pending', 'imported'), '`pending` until routing has recorded it.')
  readonly status!: 'sent' | 'skipped' | 'pending' | 'imported';
  @Optional(TEXT, 'Why it was skipped.') readonly reason?: string;
  @Optional(TIME, 'Up to a few seconds after it was sent.') readonly recordedAt?: string;
  @Optional(TIME, "When the destination's stream stored it, if that is on record.") readonly sentAt?: string;
  @Optional(oneOf('freeText'), 'What the rules kept from this destination.') readonly withheld?: 'freeText';
  @Optional([SubscriberReceipt]) readonly subscribers?: readonly SubscriberReceipt[];
}

/** One event of the log, explained. */
export class AuditEntry {
  @Field(TEXT) readonly id!: string;
  @Field(TEXT) readonly kind!: EventKind;
  @Field(TIME, 'When it was received. A derived event has the time of its cause.') readonly time!: string;
  @Field(TIME, 'When the log took it. `asOf` goes by this.') readonly recordedAt!: string;
  @Field(TEXT, 'One line in English.') readonly summary!: string;
  @Field(TEXT) readonly stream!: string;
  @Field(WHOLE) readonly revision!: number;
  @Optional(TEXT) readonly causedBy?: string;
  @Optional(TEXT) readonly trainNumber?: string;
  @Optional(TEXT, 'For a route, that of the run that it was matched to.') readonly departureDate?: string;
  @Optional(oneOf('accepted', 'rejected'), 'Of a message.') readonly verdict?: 'accepted' | 'rejected';
  @Optional(TEXT) readonly sender?: string;
  @Optional(TEXT) readonly msgId?: string;
  @Optional(TEXT) readonly format?: string;
  @Optional(MappingUsed, 'What turned the original into our message.') readonly mapping?: MappingUsed;
  @Optional(Original, 'In a timeline only with `originals=true`.') readonly original?: Original;
  @Optional(TEXT, 'The ID of the erasure that took its free text and original.') readonly erasedBy?: string;
  @Field(refs('Fault')) readonly warnings!: readonly Fault[];
  @Field(refs('Fault')) readonly errors!: readonly Fault[];
  @Optional(TEXT, 'The sentences of a track change, or why a route set that miku did not judge gave none.')
  readonly note?: string;
  @Field([Delivery]) readonly deliveries!: readonly Delivery[];
  @Field(ANYTHING, 'As in the log: a `RouteSet` for `routeset`, and so on.') readonly data!: unknown;
}

export class EventDetail extends AuditEntry {
  @Optional(AuditEntry) readonly cause?: AuditEntry;
  @Field([AuditEntry], 'The events that it led to.') readonly effects!: readonly AuditEntry[];
}

export class Timeline {
  @Field(TEXT) readonly title!: string;
  @Field([AuditEntry], 'In log order.') readonly entries!: readonly AuditEntry[];
  @Optional(TEXT, 'Set when there are more: pass it as `after`.') readonly next?: string;
}
