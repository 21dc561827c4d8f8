import { Field, FLAG, Optional, TEXT, TEXTS, TIME, WHOLE } from './field';
import { Spread } from './report';

export class FieldFaults {
  @Field(TEXT, 'With `[]` for any index. Empty means the whole message.') readonly field!: string;
  @Field(TEXT) readonly code!: string;
  @Field(WHOLE) readonly count!: number;
  @Field(TEXT) readonly example!: string;
}

export class IdGap {
  @Field(TEXT) readonly clientSystem!: string;
  @Field(WHOLE, 'The first MessageID that is missing.') readonly first!: number;
  @Field(WHOLE) readonly last!: number;
}

export class MatchCount {
  @Field(WHOLE) readonly seen!: number;
  @Field(WHOLE) readonly matched!: number;
  @Field(TEXTS, 'Some that did not match.') readonly missing!: readonly string[];
}

export class TrialReport {
  @Field(TEXT) readonly sender!: string;
  @Field(TIME) readonly since!: string;
  @Optional(TIME, 'Absent while the trial lasts.') readonly until?: string;
  @Field(FLAG, 'Whether it is fit to go live.') readonly fit!: boolean;
  @Field(TEXTS, 'Why not.') readonly reasons!: readonly string[];
  @Field(WHOLE) readonly accepted!: number;
  @Field(WHOLE) readonly rejected!: number;
  @Field([FieldFaults]) readonly faults!: readonly FieldFaults[];
  @Field([FieldFaults]) readonly warnings!: readonly FieldFaults[];
  @Optional(Spread, "From a route's TimeStamp to its receipt.") readonly skewSeconds?: Spread;
  @Field([IdGap]) readonly gaps!: readonly IdGap[];
  @Field(MatchCount, 'Train routes that match a timetable.') readonly timetables!: MatchCount;
  @Field(MatchCount, 'Routes whose stations are all in the register.') readonly stations!: MatchCount;
  @Field(MatchCount, 'Sections that are in the element register.') readonly sections!: MatchCount;
}
