import type { Fault } from '@kulkutie/basics';
import type { Rejection } from '@kulkutie/contracts';
import type { Logged } from './events';
import { ANYTHING, Field, oneOf, Optional, refs, TEXT, TIME, WHOLE } from './field';
import { NotificationImpact } from './notifications';

export type LoggedRejection = Logged<Rejection>;

/** Rejections of one sender for one cause. One with several faults is in several groups. */
export class RejectionGroup {
  @Field(TEXT) readonly sender!: string;
  @Field(TEXT) readonly code!: string;
  @Field(TEXT, 'With `[]` for any index.') readonly field!: string;
  @Field(WHOLE) readonly count!: number;
  @Field(TEXT, 'The latest of them.') readonly lastId!: string;
  @Field(TIME) readonly lastTime!: string;
  @Field(TEXT) readonly message!: string;
}

export class CheckedDestination {
  @Field(TEXT) readonly destination!: string;
  @Optional(TEXT) readonly rule?: string;
}

/** What would happen to one message. */
export class CheckResult {
  @Field(oneOf('accepted', 'rejected', 'duplicate')) readonly status!: 'accepted' | 'rejected' | 'duplicate';
  @Field(refs('Fault')) readonly warnings!: readonly Fault[];
  @Field(refs('Fault')) readonly errors!: readonly Fault[];
  @Field(TEXT, "The message's own bytes, as text.") readonly text!: string;
  @Optional(ANYTHING, 'The normalised message.') readonly data?: unknown;
  @Field([CheckedDestination]) readonly destinations!: readonly CheckedDestination[];
  @Optional(NotificationImpact, 'To a reader, for the first 10 notifications that would come into force.')
  readonly impact?: NotificationImpact;
}

export class CheckAnswer {
  @Optional(WHOLE) readonly rulesVersion?: number;
  @Field([CheckResult]) readonly results!: readonly CheckResult[];
}
