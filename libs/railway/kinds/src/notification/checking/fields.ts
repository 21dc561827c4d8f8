import { LOCATION_TYPES } from '../location';
import { type Limitation, LIMITATIONS, RESTRICTION_STATES, TRACK_WORK_STATES } from '../notification';
import { Mandatory, Optional } from './field-decorators';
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
const RUMA_LOCATION_TYPES = { TYONKOHDE: 'WORK', TULITYO: 'FIREWORK', NOPEUSRAJOITUS: 'SPEED_LIMIT' };

export class TrackWorkFields {
  @Mandatory(is.notificationId('trackwork')) id?: string;
  @Mandatory(is.wholeNumber) version?: number;
  @Mandatory(is.oneOf(TRACK_WORK_STATES)) state?: string;
  @Mandatory(is.text) organization?: string;
  @Mandatory(is.dateTime) created?: string;
  @Mandatory(is.dateTime) modified?: string;
  @Optional(is.text) description?: string;
  @Optional(is.flag) trafficSafetyPlan?: boolean;
  @Optional(is.flag) speedLimitPlan?: boolean;
  @Optional(is.flag) speedLimitRemovalPlan?: boolean;
  @Optional(is.flag) electricitySafetyPlan?: boolean;
  @Optional(is.flag) personInChargePlan?: boolean;
  @Mandatory(is.listOf('work part')) workParts?: unknown[];
}

export class WorkPartFields {
  @Mandatory(is.wholeNumber) partIndex?: number;
  @Optional(is.text) description?: string;
  @Optional(is.day) startDay?: string;
  @Optional(is.duration) permissionMinimumDuration?: string;
  @Optional(is.flag) containsFireWork?: boolean;
  @Optional(is.timeOfDay) plannedWorkingGap?: string;
  @Optional(is.list) advanceNotifications?: unknown[];
  @Mandatory(is.listOf('location')) locations?: unknown[];
}

export class RestrictionFields {
  @Mandatory(is.notificationId('restriction')) id?: string;
  @Mandatory(is.wholeNumber) version?: number;
  @Mandatory(is.oneOf(RESTRICTION_STATES)) state?: string;
  @Mandatory(is.text) organization?: string;
  @Mandatory(is.dateTime) created?: string;
  @Mandatory(is.dateTime) modified?: string;
  @Optional(is.text) description?: string;
  @Mandatory(is.oneOf(LIMITATIONS, RUMA_LIMITATIONS)) limitation?: Limitation;
  @Optional(is.text) limitationName?: string;
  @Optional(is.text) additionalInformation?: string;
  @Optional(is.notificationId('trackwork')) trackWorkNotificationId?: string;
  @Optional(is.positiveNumber) axleWeightMax?: number;
  @Mandatory(is.dateTime) startDate?: string;
  @Optional(is.dateTime) endDate?: string;
  @Optional(is.dateTime) finished?: string;
  @Mandatory(is.listOf('location')) locations?: unknown[];
}

export class LocationFields {
  @Mandatory(is.oneOf(LOCATION_TYPES, RUMA_LOCATION_TYPES)) locationType?: string;
  @Optional(is.elementId) operatingPointId?: string;
  @Optional(is.elementId) sectionBetweenOperatingPointsId?: string;
  @Optional(is.list) identifierRanges?: unknown[];
}

export class IdentifierRangeFields {
  @Optional(is.elementId) elementId?: string;
  @Optional(is.elementId) elementPairId1?: string;
  @Optional(is.elementId) elementPairId2?: string;
  @Optional(is.object) speedLimit?: object;
  @Optional(is.list) elementRanges?: unknown[];
}

export class SpeedLimitFields {
  @Mandatory(is.positiveNumber) speed?: number;
  @Optional(is.flag) signs?: boolean;
  @Optional(is.flag) balises?: boolean;
}

export class ElementRangeFields {
  @Mandatory(is.elementId) elementId1?: string;
  @Mandatory(is.elementId) elementId2?: string;
  @Optional(is.kilometreRange) trackKilometerRange?: string;
  @Mandatory(is.listOf('track')) trackIds?: unknown[];
  @Optional(is.list) specifiers?: unknown[];
}
