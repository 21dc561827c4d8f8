import type { Acknowledgement, Impact } from '@kulkutie/kinds';
import type { Logged, LoggedConflict } from './events';
import { DATE, Field, FLAG, NUMBER, Optional, ref, refs, TEXT, TEXTS, TIME, WHOLE } from './field';
import { CallImpact } from './notifications';
import { Call } from './trains';

/** A conflict, or an impact, which also has `routeSetId`. */
export type Hit = LoggedConflict & { readonly routeSetId?: string };
export type AcknowledgedHit = Logged<Acknowledgement> & { readonly hit: Hit };

/** It has a call or a route. */
export class ClosureHit {
  @Field(TEXT, 'To acknowledge it by. It changes when the closure comes into force.') readonly id!: string;
  @Optional(TEXT) readonly acknowledgedBy?: string;
  @Optional(CallImpact) readonly call?: CallImpact;
  @Optional(ref('Impact'), 'One that will still be live at the start.') readonly route?: Impact;
}

export class Closure {
  @Field(TEXT) readonly notificationId!: string;
  @Field(TIME, 'When it was received, or came into force.') readonly time!: string;
  @Field(TIME) readonly from!: string;
  @Optional(TIME) readonly until?: string;
  @Field(FLAG) readonly inForce!: boolean;
  @Field([ClosureHit], 'The calls by time, and then the routes.') readonly hits!: readonly ClosureHit[];
  @Optional(FLAG, 'Set when there are more than the 1,000 calls that are listed.') readonly more?: true;
}

export class PlatformChoice {
  @Field(TEXT) readonly track!: string;
  @Optional(TEXT, "The ID of a notification that closes it at the call's time.") readonly closedBy?: string;
  @Optional(TEXT, 'The number of a train that is on it then.') readonly takenBy?: string;
}

export class UnknownPlatform {
  @Field(TEXT) readonly trainNumber!: string;
  @Field(DATE) readonly departureDate!: string;
  @Field(TEXT, 'The track that the route names.') readonly track!: string;
  @Field(Call) readonly call!: Call;
  @Optional(TEXT, "The event ID of the run's last override at the station.") readonly basedOn?: string;
}

export class Hits {
  @Field(
    [UnknownPlatform],
    'Calls that need an override, as their route goes to a platform that does not exist.',
  )
  readonly unknownPlatforms!: readonly UnknownPlatform[];
  @Field([Closure], 'Those in force or coming that hit trains still ahead.')
  readonly closures!: readonly Closure[];
  @Field(TEXTS, 'The notifications of `open` that are not in force.') readonly ended!: readonly string[];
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
