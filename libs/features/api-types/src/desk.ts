import type { Acknowledgement } from '@kulkutie/kinds';
import type { Logged, LoggedConflict } from './events';
import { Field, FLAG, NUMBER, Optional, refs, TEXT, TEXTS, TIME, WHOLE } from './field';

/** A conflict, or an impact, which also has `routeSetId`. */
export type Hit = LoggedConflict & { readonly routeSetId?: string };
export type AcknowledgedHit = Logged<Acknowledgement> & { readonly hit: Hit };

export class Hits {
  @Field(refs('Hit'), 'Unacknowledged, of the last 7 days, newest first.') readonly open!: readonly Hit[];
  @Optional(FLAG, 'Set when there are more than the 500 that are listed.') readonly more?: true;
  @Field(refs('AcknowledgedHit'), 'The latest 20.') readonly acknowledged!: readonly AcknowledgedHit[];
}

export class SenderStanding {
  @Field(TEXT) readonly name!: string;
  @Field(WHOLE) readonly waiting!: number;
  @Optional(TIME) readonly pausedSince?: string;
}

export class ClientSystemStanding {
  @Field(TEXT) readonly name!: string;
  @Field(TIME) readonly lastAt!: string;
  @Optional(NUMBER) readonly skewSeconds?: number;
}

export class SubscriberStanding {
  @Field(TEXT) readonly name!: string;
  @Field(TEXT) readonly destination!: string;
  @Field(WHOLE) readonly lag!: number;
}

/** Those who send to the platform and read from it. While NATS is down, only `problems` is whole. */
export class Parties {
  @Field(TEXTS) readonly problems!: readonly string[];
  @Field(TEXTS, 'The kinds of those problems.') readonly causes!: readonly string[];
  @Field([SenderStanding]) readonly senders!: readonly SenderStanding[];
  @Field([ClientSystemStanding]) readonly clientSystems!: readonly ClientSystemStanding[];
  @Field([SubscriberStanding]) readonly subscribers!: readonly SubscriberStanding[];
}
