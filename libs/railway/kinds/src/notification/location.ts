import type { Placed } from './geometry';

export type NonEmpty<T> = readonly [T, ...T[]];

/** Fields that we have no name for are kept here, under the sender's names. */
export interface Extensible {
  readonly extra?: Readonly<Record<string, unknown>>;
}

/** An unambiguous route between two limiting elements. */
export interface ElementRange extends Extensible {
  readonly elementId1: string;
  readonly elementId2: string;
  /** Such as `(003) 187+0127 > 187+0683`. */
  readonly trackKilometerRange?: string;
  readonly trackIds: NonEmpty<string>;
  /** Non-limiting elements inside the range. */
  readonly specifiers: readonly string[];
}

export interface SpeedLimit extends Extensible {
  /** km/h. */
  readonly speed: number;
  readonly signs?: boolean;
  readonly balises?: boolean;
}

interface AnyRange extends Placed, Extensible {
  readonly speedLimit?: SpeedLimit;
}

export interface Area extends AnyRange {
  readonly elementId?: never;
  readonly elementPairId1?: never;
  readonly elementPairId2?: never;
  readonly elementRanges: NonEmpty<ElementRange>;
}

/** The switch is not usable for traffic. */
export interface SwitchAlone extends AnyRange {
  readonly elementId: string;
  readonly elementPairId1?: never;
  readonly elementPairId2?: never;
  readonly elementRanges: readonly [];
}

/** The route between the two is ambiguous. */
export interface ElementPair extends AnyRange {
  readonly elementId?: never;
  readonly elementPairId1: string;
  readonly elementPairId2: string;
  readonly elementRanges: readonly [];
}

export type IdentifierRange = Area | SwitchAlone | ElementPair;

export const LOCATION_TYPES = ['WORK', 'FIREWORK', 'SPEED_LIMIT'] as const;
export type LocationType = (typeof LOCATION_TYPES)[number];

interface AnyLocation extends Placed, Extensible {
  readonly locationType: LocationType;
  /** With none, the location is the whole operating point or section. */
  readonly identifierRanges: readonly IdentifierRange[];
}

export interface OperatingPointLocation extends AnyLocation {
  readonly operatingPointId: string;
  readonly sectionBetweenOperatingPointsId?: never;
}

export interface SectionLocation extends AnyLocation {
  readonly operatingPointId?: never;
  readonly sectionBetweenOperatingPointsId: string;
}

export type Location = OperatingPointLocation | SectionLocation;

/** The ID of the operating point or the section. */
export function placeIdOf(location: Location): string {
  return location.operatingPointId ?? location.sectionBetweenOperatingPointsId;
}

/** Every element and track that the range names. */
export function elementIdsOfRange(range: IdentifierRange): string[] {
  if (range.elementId !== undefined) return [range.elementId];
  if (range.elementPairId1 !== undefined) return [range.elementPairId1, range.elementPairId2];
  return range.elementRanges.flatMap((part) => [
    part.elementId1,
    part.elementId2,
    ...part.trackIds,
    ...part.specifiers,
  ]);
}
