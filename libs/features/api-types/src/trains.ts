import { arrayOf } from '@kulkutie/basics';
import type { RowView } from '@kulkutie/calls';
import type { BoardEventOf } from '@kulkutie/contracts';
import type { Override, RouteSet, TrackChange, TrackSource } from '@kulkutie/kinds';
import type { Logged, LoggedConflict } from './events';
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
  TIME,
  WHOLE,
} from './field';

export class CallRow implements RowView<Logged<TrackChange>> {
  @Field(TIME) readonly scheduledTime!: string;
  @Optional(TIME) readonly estimatedTime?: string;
  @Optional(TIME) readonly actualTime?: string;
  @Field(TIME, 'The actual time, else the estimate, else the schedule plus the lateness carried to it.')
  readonly expectedTime!: string;
  @Field(oneOf('ACTUAL', 'ESTIMATE', 'CARRIED', 'SCHEDULE'), 'Of the expected time.')
  readonly timeSource!: RowView['timeSource'];
  @Optional(FLAG, 'Late by an unknown time: the expected time is only the earliest.')
  readonly delayUnknown?: true;
  @Optional(FLAG, 'The train has been here, even if no actual time says when.') readonly over?: true;
  @Field(TEXT_OR_NULL) readonly plannedTrack!: string | null;
  @Field(TEXT_OR_NULL, 'What passengers are shown.') readonly shownTrack!: string | null;
  @Optional(arrayOf(TEXT), 'Other tracks that it has been shown on, the latest last.')
  readonly formerTracks?: readonly string[];
  @Optional(FLAG, 'An operator has hidden the track.') readonly hidden?: true;
  @Optional(TEXT, 'Of a route that disagrees with an override.') readonly overriddenRouteTrack?: string;
  @Field(FLAG, 'The shown track is not the planned one.') readonly changed!: boolean;
  @Field(oneOf('ROUTE', 'TIMETABLE', 'OPERATOR'), 'Of the shown track.') readonly trackSource!: TrackSource;
  @Field(oneOf('PLANNED', 'CONFIRMED', 'WITHDRAWN')) readonly certainty!: RowView['certainty'];
  @Field(FLAG) readonly cancelled!: boolean;
  @Field(FLAG, 'Also at the last stop of a train that is cut short.') readonly commercialStop!: boolean;
  @Optional(ref('TrackChange')) readonly lastChange?: Logged<TrackChange>;
}

export class Call {
  @Field(TEXT, 'The same through every timetable version.') readonly callId!: string;
  @Field(TEXT) readonly stationCode!: string;
  @Optional(CallRow) readonly arrival?: CallRow;
  @Optional(CallRow) readonly departure?: CallRow;
}

export class TrainHeading {
  @Field(TEXT) readonly trainNumber!: string;
  @Field(DATE) readonly departureDate!: string;
  @Optional(TEXT) readonly trainType?: string;
  @Optional(TEXT) readonly commuterLineID?: string;
  @Optional(TEXT, 'Absent while there is no timetable.') readonly origin?: string;
  @Optional(TEXT, 'A train that is cut short ends at its last stop.') readonly terminus?: string;
  @Optional(TEXT, 'Show it for a cancelled arrival.') readonly plannedOrigin?: string;
  @Optional(TEXT, 'Show it for a cancelled departure.') readonly plannedTerminus?: string;
  @Optional(FLAG) readonly carriesPassengers?: boolean;
  @Field(FLAG) readonly cancelled!: boolean;
}

export class BoardCall extends TrainHeading implements Call {
  @Field(TEXT) readonly callId!: string;
  @Field(TEXT) readonly stationCode!: string;
  @Optional(CallRow) readonly arrival?: CallRow;
  @Optional(CallRow) readonly departure?: CallRow;
  @Optional(TEXT, '`LEN` for a Ring Rail train before the airport.') readonly via?: string;
  @Optional(TEXT, '`LEN` for a Ring Rail train after the airport.') readonly cameVia?: string;
  @Optional(TEXT, 'As `via`, had nothing been cancelled.') readonly plannedVia?: string;
  @Optional(TEXT, 'As `cameVia`, had nothing been cancelled.') readonly plannedCameVia?: string;
}

export class StationBoard {
  @Field(TEXT) readonly stationCode!: string;
  @Field(TIME) readonly from!: string;
  @Field(TIME) readonly to!: string;
  @Field([BoardCall], 'Of passenger trains, by expected time.') readonly calls!: readonly BoardCall[];
  @Optional(TIME, 'When the period has no call: the nearest that is known.') readonly nearestCall?: string;
}

export class TrainRun extends TrainHeading {
  @Optional(TEXT, "The timetable's event ID.") readonly timetableId?: string;
  @Optional(FLAG, 'Cancelled long before its day, so it is on no board.') readonly deleted?: boolean;
  @Field([Call], 'Also where the train only passes.') readonly calls!: readonly Call[];
  @Field(TEXT_BY_NAME, "By station: the event ID to give as an override's `basedOn`.")
  readonly lastOverrides!: Readonly<Record<string, string>>;
  @Field(refs('RouteSet'), 'By `timeStamp`.') readonly routeSets!: readonly Logged<RouteSet>[];
  @Field(refs('TrackChange')) readonly trackChanges!: readonly Logged<TrackChange>[];
  @Field(refs('Conflict')) readonly conflicts!: readonly LoggedConflict[];
}

/** A named Server-Sent Event of `/stations/{station}/board/live`. */
export type BoardEvent = BoardEventOf<StationBoard>;

/** In a list, one that an override caused tells of it. */
export type ListedChange = Logged<TrackChange> & {
  readonly override?: Pick<Override, 'action' | 'author' | 'reason'>;
};

export type OverrideInForce = Logged<Override> & { readonly call: Call };

export class DigitrafficSection {
  @Optional(TEXT) readonly sectionId?: string;
  @Optional(TEXT) readonly stationCode?: string;
  @Optional(TEXT) readonly commercialTrackId?: string;
}

export class DigitrafficRouteSet {
  @Field(WHOLE) readonly version!: number;
  @Field(TIME) readonly messageTime!: string;
  @Optional(TEXT) readonly trainNumber?: string;
  @Optional(DATE) readonly departureDate?: string;
  @Field(oneOf('T', 'S', 'C')) readonly routeType!: string;
  @Field(TEXT) readonly clientSystem!: string;
  @Optional(TEXT) readonly messageId?: string;
  @Field([DigitrafficSection]) readonly routesections!: readonly DigitrafficSection[];
}
