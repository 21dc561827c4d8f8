import type { TrackChange } from '@kulkutie/kinds';
import type { Logged, LoggedConflict } from './events';
import { DATE, Field, FLAG, oneOf, Optional, refs, TEXT, TIME, WHOLE } from './field';
import type { LoggedRejection } from './input';

export type { LiveStatus } from '@kulkutie/contracts';

/** Every error, as `application/problem+json`. */
export class Problem {
  @Field(TEXT) readonly type!: string;
  @Field(TEXT) readonly title!: string;
  @Field(WHOLE) readonly status!: number;
  @Field(TEXT) readonly detail!: string;
  @Optional(WHOLE, "How many of a body's messages got through.") readonly queued?: number;
}

const ROLES = ['screen', 'reader', 'sender', 'operator'] as const;

class SignOn {
  @Field(TEXT) readonly issuer!: string;
  @Field(TEXT) readonly client!: string;
  @Optional(TEXT, 'What to ask for. Absent until the provider has answered.') readonly scope?: string;
}

export class Session {
  @Field(FLAG) readonly accessControl!: boolean;
  @Optional(SignOn) readonly signOn?: SignOn;
  @Optional(TEXT) readonly name?: string;
  @Optional(TIME, 'When the token stops working.') readonly expires?: string;
  @Optional(TEXT, 'Why the token that was sent does not count.') readonly refusal?: string;
  @Field({ type: 'array', items: oneOf(...ROLES) }) readonly roles!: readonly (typeof ROLES)[number][];
  @Field(FLAG, 'This is the demo, and all its traffic is simulated.') readonly simulated!: boolean;
  @Field(TEXT) readonly version!: string;
  @Field(TIME, "The server's clock.") readonly now!: string;
}

export class LastRouteSet {
  @Field(TEXT, 'Of the CTC system.') readonly name!: string;
  @Field(TIME) readonly lastAt!: string;
  @Field(TEXT) readonly eventId!: string;
}

export class DestinationCounts {
  @Field(TEXT) readonly name!: string;
  @Field(WHOLE) readonly delivered!: number;
  @Field(WHOLE, 'Not counting expired track changes.') readonly skipped!: number;
  @Optional(TIME) readonly lastAt?: string;
}

export class Overview {
  @Optional(TIME, 'When the first message came.') readonly firstTime?: string;
  @Optional(TIME) readonly lastTime?: string;
  @Optional(TIME, 'What was recorded up to this time may be archived.') readonly archivedUntil?: string;
  @Field([LastRouteSet]) readonly clientSystems!: readonly LastRouteSet[];
  @Optional(WHOLE) readonly rulesVersion?: number;
  @Field([DestinationCounts], 'Of the rules in force.') readonly destinations!: readonly DestinationCounts[];
  @Field(refs('TrackChange'), 'The latest 10.') readonly trackChanges!: readonly Logged<TrackChange>[];
  @Field(refs('Conflict'), 'The latest 10.') readonly conflicts!: readonly LoggedConflict[];
  @Field(refs('Rejection'), 'The latest 10.') readonly rejections!: readonly LoggedRejection[];
}

export class SearchHit {
  @Field(oneOf('train', 'station', 'notification', 'event'))
  readonly type!: 'train' | 'station' | 'notification' | 'event';
  @Field(TEXT) readonly label!: string;
  @Optional(FLAG, 'On the last hit of a type, when there are more than are listed.') readonly more?: true;
  @Optional(TEXT) readonly trainNumber?: string;
  @Optional(DATE) readonly departureDate?: string;
  @Optional(TEXT) readonly stationCode?: string;
  @Optional(TEXT, 'Of a notification or an event.') readonly id?: string;
}
