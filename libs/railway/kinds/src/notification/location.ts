import type { AnyLocation, AnyRange, ElementRange } from './notification.dto';

export type { ElementRange, Extensible, SpeedLimit } from './notification.dto';

export type NonEmpty<T> = readonly [T, ...T[]];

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
