import { IsOptional } from 'class-validator';
import {
  arrayOf,
  DAY,
  Described,
  described,
  EVENT_ID,
  objectOf,
  orNull,
  type Schema,
  STATION_CODE,
  TEXT,
  TIME,
  TRACK,
  TRAIN_NUMBER,
} from '@kulkutie/basics';

export type TrackSource = 'ROUTE' | 'TIMETABLE' | 'OPERATOR';
export const TRACK_SOURCE_SCHEMA: Schema = { enum: ['ROUTE', 'TIMETABLE', 'OPERATOR'] };

const CHANGES = ['CHANGED', 'RESTORED', 'WITHDRAWN', 'CONFIRMED'] as const;
const CALL_ID = described('As on the board. Old events may lack it.', TEXT);
const SOURCE = described(
  'What gave the track. Where an old event lacks it, a route did.',
  TRACK_SOURCE_SCHEMA,
);
const ROWS = arrayOf({ enum: ['ARRIVAL', 'DEPARTURE'] }, { minItems: 1, uniqueItems: true });
const HIDDEN = described('With WITHDRAWN: show no track at all. `track` is the last that was shown.', {
  const: true,
});
const EXPIRES_AT = described(
  'Do not announce it after this. A correction has none, nor has history.',
  TIME.schema,
);
const EXPIRED = described('It had expired when it was made, so only `all` gets it.', { const: true });

/** What passenger information is told. */
export class TrackChange {
  @Described({ enum: CHANGES }) readonly change!: (typeof CHANGES)[number];
  @Described(TRAIN_NUMBER.schema) readonly trainNumber!: string;
  @Described(DAY.schema) readonly departureDate!: string;
  @Described(STATION_CODE.schema) readonly stationCode!: string;
  @IsOptional() @Described(CALL_ID) readonly callId?: string;
  @IsOptional() @Described(SOURCE) readonly source?: TrackSource;
  /** An operator's release gave the track back to its `source`. */
  @IsOptional() @Described({ const: true }) readonly released?: true;
  @Described(ROWS) readonly appliesTo!: readonly ('ARRIVAL' | 'DEPARTURE')[];
  @Described(TIME.schema) readonly scheduledTime!: string;
  @Described(orNull(TRACK.schema)) readonly plannedTrack!: string | null;
  @Described(orNull(TRACK.schema)) readonly previousTrack!: string | null;
  @Described(TRACK.schema) readonly track!: string;
  @IsOptional() @Described(HIDDEN) readonly hidden?: true;
  /** The route's TimeStamp. With no route, when the cause was received. */
  @Described(TIME.schema) readonly routeSetAt!: string;
  @IsOptional() @Described(EXPIRES_AT) readonly expiresAt?: string;
  @IsOptional() @Described(EXPIRED) readonly expired?: true;
  /** The event ID of the route set, the timetable or the override. */
  @Described(EVENT_ID) readonly causedBy!: string;
  @Described(objectOf({ fi: TEXT, sv: TEXT, en: TEXT }))
  readonly text!: { readonly fi: string; readonly sv: string; readonly en: string };
}
