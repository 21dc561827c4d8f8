import {
  arrayOf,
  COUNT,
  DAY,
  defined,
  described,
  FLAG,
  Mandatory,
  objectOf,
  oneOf,
  Optional,
  type Schema,
  schemaOf,
  sharedValue,
  TEXT,
  TRUE_OR_FALSE,
  withSchema,
} from '@kulkutie/basics';
import { ELEMENT_ID } from '../../element/element-id';
import { SHAPES } from '../geometry';
import { LOCATION_TYPES, type LocationType } from '../location';
import {
  type Limitation,
  LIMITATIONS,
  RESTRICTION_STATES,
  type RestrictionState,
  TRACK_WORK_STATES,
  type TrackWorkState,
} from '../notification';
import * as is from './formats';

// The order of each class's fields is their order in the normalised message.

const RUMA_LIMITATIONS: Record<string, Limitation> = {
  SULJETTU_LIIKENNOINNILTA: 'CLOSED_FROM_TRAFFIC',
  SULJETTU_SAHKOVETOKALUSTOLTA: 'CLOSED_FROM_ELECTRIC_ROLLING_STOCK',
  TILAPAINEN_NOPEUSRAJOITUS: 'TEMPORARY_SPEED_LIMIT',
  AKSELIPAINO_MAX: 'AXLE_WEIGHT_MAX',
  JKV_RAKENNUSALUE: 'ATP_CONSTRUCTION_ZONE',
  VAIHTEEN_LUKITUS: 'SWITCH_LOCKED',
  TULITYON_VAARA_ALUE: 'FIREWORK_DANGER_ZONE',
  MUU: 'OTHER',
};
const RUMA_LOCATION_TYPES = {
  TYONKOHDE: 'WORK',
  TULITYO: 'FIREWORK',
  NOPEUSRAJOITUS: 'SPEED_LIMIT',
} as const;

export const LIMITATION = {
  ...is.choice(LIMITATIONS, RUMA_LIMITATIONS),
  schema: sharedValue('limitation', { enum: LIMITATIONS }),
};
const NONE = { otherwise: [] };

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
const EXTRA = {
  'extra?': part(
    'extra',
    described("Fields that the platform has no name for, under the sender's names.", { type: 'object' }),
  ),
};
const PLACED = {
  'location?': COORDINATES,
  'locationShape?': SHAPE,
  'schemaLocation?': COORDINATES,
  'schemaLocationShape?': SHAPE,
  ...EXTRA,
};

export class ElementRangeFields {
  @Mandatory(ELEMENT_ID) elementId1?: string;
  @Mandatory(ELEMENT_ID) elementId2?: string;
  @Optional(is.kilometreRange) trackKilometerRange?: string;
  @Mandatory(is.list(ELEMENT_ID.schema, 'track')) trackIds?: unknown[];
  @Optional(is.list(ELEMENT_ID.schema), NONE) specifiers?: unknown[];
}

const ELEMENT_RANGE = part('elementRange', objectOf(EXTRA, schemaOf(ElementRangeFields)));

export class SpeedLimitFields {
  @Mandatory(withSchema(is.positiveNumber, { description: 'km/h.' })) speed?: number;
  @Optional(TRUE_OR_FALSE) signs?: boolean;
  @Optional(TRUE_OR_FALSE) balises?: boolean;
}

export class IdentifierRangeFields {
  @Optional(ELEMENT_ID) elementId?: string;
  @Optional(ELEMENT_ID) elementPairId1?: string;
  @Optional(ELEMENT_ID) elementPairId2?: string;
  @Optional(is.object(objectOf(EXTRA, schemaOf(SpeedLimitFields)))) speedLimit?: object;
  @Optional(is.list(ELEMENT_RANGE), NONE) elementRanges?: unknown[];
}

export const IDENTIFIER_RANGE_SCHEMA = part('identifierRange', {
  ...objectOf(PLACED, schemaOf(IdentifierRangeFields)),
  oneOf: [
    { title: 'An area', properties: { elementRanges: { minItems: 1 } } },
    { title: 'A switch alone', required: ['elementId'] },
    { title: 'An element pair', required: ['elementPairId1', 'elementPairId2'] },
  ],
});

export class LocationFields {
  @Mandatory(is.choice(LOCATION_TYPES, RUMA_LOCATION_TYPES)) locationType?: LocationType;
  @Optional(ELEMENT_ID) operatingPointId?: string;
  @Optional(ELEMENT_ID) sectionBetweenOperatingPointsId?: string;
  @Optional(
    withSchema(is.list(IDENTIFIER_RANGE_SCHEMA), {
      description: 'With none, the location is the whole operating point or section.',
    }),
    NONE,
  )
  identifierRanges?: unknown[];
}

export const LOCATION_SCHEMA: Schema = {
  ...objectOf(PLACED, schemaOf(LocationFields)),
  oneOf: [{ required: ['operatingPointId'] }, { required: ['sectionBetweenOperatingPointsId'] }],
};
const LOCATION_LIST = is.list(LOCATION_SCHEMA, 'location');
const LOCATIONS = { ...LOCATION_LIST, schema: part('locations', LOCATION_LIST.schema) };

export class WorkPartFields {
  @Mandatory(is.wholeNumber) partIndex?: number;
  @Optional(is.text) description?: string;
  @Optional(DAY) startDay?: string;
  @Optional(is.duration) permissionMinimumDuration?: string;
  @Optional(TRUE_OR_FALSE) containsFireWork?: boolean;
  @Optional(is.timeOfDay) plannedWorkingGap?: string;
  @Optional(is.list(TEXT), NONE) advanceNotifications?: unknown[];
  @Mandatory(LOCATIONS) locations?: unknown[];
}

export const WORK_PART_SCHEMA = objectOf(EXTRA, schemaOf(WorkPartFields));

export class TrackWorkFields {
  @Mandatory(is.notificationId('trackwork')) id?: string;
  @Mandatory(is.wholeNumber) version?: number;
  @Mandatory(oneOf(...TRACK_WORK_STATES)) state?: TrackWorkState;
  @Mandatory(is.text) organization?: string;
  @Mandatory(is.dateTime) created?: string;
  @Mandatory(is.dateTime) modified?: string;
  @Optional(is.text) description?: string;
  @Optional(TRUE_OR_FALSE) trafficSafetyPlan?: boolean;
  @Optional(TRUE_OR_FALSE) speedLimitPlan?: boolean;
  @Optional(TRUE_OR_FALSE) speedLimitRemovalPlan?: boolean;
  @Optional(TRUE_OR_FALSE) electricitySafetyPlan?: boolean;
  @Optional(TRUE_OR_FALSE) personInChargePlan?: boolean;
  @Mandatory(is.list(WORK_PART_SCHEMA, 'work part')) workParts?: unknown[];
}

export class RestrictionFields {
  @Mandatory(is.notificationId('restriction')) id?: string;
  @Mandatory(is.wholeNumber) version?: number;
  @Mandatory(oneOf(...RESTRICTION_STATES)) state?: RestrictionState;
  @Mandatory(is.text) organization?: string;
  @Mandatory(is.dateTime) created?: string;
  @Mandatory(is.dateTime) modified?: string;
  @Optional(is.text) description?: string;
  @Mandatory(LIMITATION) limitation?: Limitation;
  @Optional(is.text) limitationName?: string;
  @Optional(is.text) additionalInformation?: string;
  @Optional(is.notificationId('trackwork')) trackWorkNotificationId?: string;
  @Optional(is.positiveNumber) axleWeightMax?: number;
  @Mandatory(is.dateTime) startDate?: string;
  @Optional(is.dateTime) endDate?: string;
  @Optional(is.dateTime) finished?: string;
  @Mandatory(LOCATIONS) locations?: unknown[];
}

const CHANGE = part('change', {
  description: 'What this version meant when it arrived.',
  ...objectOf({
    latest: described('False for a late older version.', FLAG),
    'previousVersion?': COUNT,
    differences: arrayOf(
      objectOf({
        field: TEXT,
        change: { enum: ['added', 'removed', 'changed'] },
        'before?': {},
        'after?': {},
      }),
    ),
    'moreDifferences?': COUNT,
    'stationCodes?': described('Where the element register placed it.', arrayOf(TEXT)),
  }),
});

export const TRACK_WORK_SCHEMA: Schema = {
  description: 'One version of a track work notification, as a destination gets it.',
  ...objectOf({ ...PLACED, change: CHANGE }, schemaOf(TrackWorkFields)),
};

export const RESTRICTION_SCHEMA: Schema = {
  title: 'Traffic restriction',
  description: 'One version of a traffic restriction notification, as a destination gets it.',
  ...objectOf({ ...PLACED, change: CHANGE }, schemaOf(RestrictionFields)),
};
