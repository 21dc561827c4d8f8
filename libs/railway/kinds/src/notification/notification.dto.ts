import { IsOptional } from 'class-validator';
import {
  arrayOf,
  COUNT,
  DAY,
  defined,
  Described,
  described,
  FLAG,
  Is,
  nested,
  objectOf,
  oneOf,
  type Schema,
  schemaOf,
  TEXT,
  TRUE_OR_FALSE,
  withSchema,
} from '@kulkutie/basics';
import { ELEMENT_ID } from '../element/element.dto';
import { kilometreRange } from '../element/kilometres';
import * as is from './field-types';
import { type Coordinates, type Shape, SHAPES } from './geometry';
import type { IdentifierRange, Location, LocationType, NonEmpty } from './location';
import {
  type Limitation,
  RESTRICTION_STATES,
  type RestrictionState,
  TRACK_WORK_STATES,
  type TrackWorkState,
} from './notification';

const part = (name: string, schema: Schema): Schema => defined('notification-parts', name, schema);

const COORDINATES = part(
  'coordinates',
  described(
    'WGS 84, longitude first: a point, or lists of them to any depth.',
    arrayOf({ type: ['number', 'array'] }),
  ),
);
const SHAPE = part(
  'shape',
  described('The GeoJSON type, where the nesting of the coordinates would suggest another.', {
    enum: SHAPES,
  }),
);
const EXTRA = part(
  'extra',
  described("Fields that the platform has no name for, under the sender's names.", { type: 'object' }),
);

export class Extensible {
  @IsOptional() @Described(EXTRA) readonly extra?: Readonly<Record<string, unknown>>;
}

/** Where a thing is on the map and on the schematic track diagram. */
export class Placed extends Extensible {
  @IsOptional() @Described(COORDINATES) readonly location?: Coordinates;
  @IsOptional() @Described(SHAPE) readonly locationShape?: Shape;
  @IsOptional() @Described(COORDINATES) readonly schemaLocation?: Coordinates;
  @IsOptional() @Described(SHAPE) readonly schemaLocationShape?: Shape;
}

/** An unambiguous route between two limiting elements. */
export class ElementRange extends Extensible {
  @Is(ELEMENT_ID) readonly elementId1!: string;
  @Is(ELEMENT_ID) readonly elementId2!: string;
  @IsOptional() @Is(kilometreRange) readonly trackKilometerRange?: string;
  /** Empty only in Digitraffic's form. */
  @Is(is.list(ELEMENT_ID.schema)) readonly trackIds!: readonly string[];
  /** Non-limiting elements inside the range. */
  @IsOptional() @Is(is.list(ELEMENT_ID.schema)) readonly specifiers: readonly string[] = [];
}

const ELEMENT_RANGE = part('elementRange', schemaOf(ElementRange));

export class SpeedLimit extends Extensible {
  @Is(withSchema(is.positiveNumber, { description: 'km/h.' })) readonly speed!: number;
  @IsOptional() @Is(TRUE_OR_FALSE) readonly signs?: boolean;
  @IsOptional() @Is(TRUE_OR_FALSE) readonly balises?: boolean;
}

export class AnyRange extends Placed {
  @IsOptional() @Is(ELEMENT_ID) readonly elementId?: string;
  @IsOptional() @Is(ELEMENT_ID) readonly elementPairId1?: string;
  @IsOptional() @Is(ELEMENT_ID) readonly elementPairId2?: string;
  @IsOptional() @Is(nested(schemaOf(SpeedLimit))) readonly speedLimit?: SpeedLimit;
  @IsOptional() @Is(is.list(ELEMENT_RANGE)) readonly elementRanges: readonly ElementRange[] = [];
}

export const IDENTIFIER_RANGE_SCHEMA = part('identifierRange', {
  ...schemaOf(AnyRange),
  oneOf: [
    { title: 'An area', properties: { elementRanges: { minItems: 1 } } },
    { title: 'A switch alone', required: ['elementId'] },
    { title: 'An element pair', required: ['elementPairId1', 'elementPairId2'] },
  ],
});

const RANGES = withSchema(is.list(IDENTIFIER_RANGE_SCHEMA), {
  description: 'With none, the location is the whole operating point or section.',
});

export class AnyLocation extends Placed {
  @Is(is.locationType) readonly locationType!: LocationType;
  @IsOptional() @Is(ELEMENT_ID) readonly operatingPointId?: string;
  @IsOptional() @Is(ELEMENT_ID) readonly sectionBetweenOperatingPointsId?: string;
  @IsOptional() @Is(RANGES) readonly identifierRanges: readonly IdentifierRange[] = [];
}

export const LOCATION_SCHEMA: Schema = {
  ...schemaOf(AnyLocation),
  oneOf: [{ required: ['operatingPointId'] }, { required: ['sectionBetweenOperatingPointsId'] }],
};
const LOCATION_LIST = is.list(LOCATION_SCHEMA, 'location');
const LOCATIONS = { ...LOCATION_LIST, schema: part('locations', LOCATION_LIST.schema) };

export class WorkPart extends Extensible {
  @Is(is.count) readonly partIndex!: number;
  @IsOptional() @Is(is.text) readonly description?: string;
  @IsOptional() @Is(DAY) readonly startDay?: string;
  @IsOptional() @Is(is.duration) readonly permissionMinimumDuration?: string;
  @IsOptional() @Is(TRUE_OR_FALSE) readonly containsFireWork?: boolean;
  @IsOptional() @Is(is.timeOfDay) readonly plannedWorkingGap?: string;
  @IsOptional() @Is(is.list(TEXT)) readonly advanceNotifications: readonly string[] = [];
  @Is(LOCATIONS) readonly locations!: NonEmpty<Location>;
}

export const WORK_PART_SCHEMA = schemaOf(WorkPart);

export class TrackWork extends Placed {
  @Is(is.TRACK_WORK_ID) readonly id!: string;
  @Is(is.count) readonly version!: number;
  @Is(oneOf(...TRACK_WORK_STATES)) readonly state!: TrackWorkState;
  @Is(is.text) readonly organization!: string;
  @Is(is.dateTime) readonly created!: string;
  @Is(is.dateTime) readonly modified!: string;
  @IsOptional() @Is(is.text) readonly description?: string;
  @IsOptional() @Is(TRUE_OR_FALSE) readonly trafficSafetyPlan?: boolean;
  @IsOptional() @Is(TRUE_OR_FALSE) readonly speedLimitPlan?: boolean;
  @IsOptional() @Is(TRUE_OR_FALSE) readonly speedLimitRemovalPlan?: boolean;
  @IsOptional() @Is(TRUE_OR_FALSE) readonly electricitySafetyPlan?: boolean;
  @IsOptional() @Is(TRUE_OR_FALSE) readonly personInChargePlan?: boolean;
  @Is(is.list(WORK_PART_SCHEMA, 'work part')) readonly workParts!: NonEmpty<WorkPart>;
  declare readonly limitation?: never;
}

export class Restriction extends Placed {
  @Is(is.notificationId('restriction')) readonly id!: string;
  @Is(is.count) readonly version!: number;
  @Is(oneOf(...RESTRICTION_STATES)) readonly state!: RestrictionState;
  @Is(is.text) readonly organization!: string;
  @Is(is.dateTime) readonly created!: string;
  @Is(is.dateTime) readonly modified!: string;
  @IsOptional() @Is(is.text) readonly description?: string;
  @Is(is.LIMITATION) readonly limitation!: Limitation;
  @IsOptional() @Is(is.text) readonly limitationName?: string;
  @IsOptional() @Is(is.text) readonly additionalInformation?: string;
  @IsOptional() @Is(is.TRACK_WORK_ID) readonly trackWorkNotificationId?: string;
  @IsOptional() @Is(is.positiveNumber) readonly axleWeightMax?: number;
  @Is(is.dateTime) readonly startDate!: string;
  @IsOptional() @Is(is.dateTime) readonly endDate?: string;
  @IsOptional() @Is(is.dateTime) readonly finished?: string;
  @Is(LOCATIONS) readonly locations!: NonEmpty<Location>;
  declare readonly workParts?: never;
}

/** A side that lacks the field is left out, and so are coordinates and long values. In an event, so is `before` of what was removed, and of free text. */
export class Difference {
  @Described(TEXT) readonly field!: string;
  @Described({ enum: ['added', 'removed', 'changed'] }) readonly change!: 'added' | 'removed' | 'changed';
  @IsOptional() @Described({}) readonly before?: unknown;
  @IsOptional() @Described({}) readonly after?: unknown;
}

export class Change {
  @Described(described('False for a late older version.', FLAG)) readonly latest!: boolean;
  /** The highest lower version known by then, which `differences` compares with. */
  @IsOptional() @Described(COUNT) readonly previousVersion?: number;
  @Described(arrayOf(schemaOf(Difference))) readonly differences!: readonly Difference[];
  /** How many more there were than are listed. */
  @IsOptional() @Described(COUNT) readonly moreDifferences?: number;
  @IsOptional()
  @Described(described('Where the element register placed it.', arrayOf(TEXT)))
  readonly stationCodes?: readonly string[];
  @IsOptional()
  @Described(
    described('It repeats a version that came before its elements, and was then placed here.', arrayOf(TEXT)),
  )
  readonly formerStationCodes?: readonly string[];
}

const change = part('change', schemaOf(Change, 'What this version meant when it arrived.'));

export const TRACK_WORK_SCHEMA = objectOf(
  { change },
  schemaOf(TrackWork, 'One version of a track work notification, as a destination gets it.'),
);

export const RESTRICTION_SCHEMA = objectOf(
  { change },
  {
    title: 'Traffic restriction',
    ...schemaOf(Restriction, 'One version of a traffic restriction notification, as a destination gets it.'),
  },
);
