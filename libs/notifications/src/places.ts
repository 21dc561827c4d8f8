import { elementName, type ElementRegister, shortElementId, stationsOfElement } from '@kulkutie/elements';
import { type ElementRange, elementIdsOfRange, type IdentifierRange, placeIdOf } from './location';
import { locationsOf, type Notification } from './notification';

/** The IDs of the operating points that a notification's locations name. */
export function operatingPointsOf(notification: Notification): string[] {
  return [...new Set(locationsOf(notification).flatMap((location) => location.operatingPointId ?? []))];
}

/** The codes of the stations that the register ties to a notification's places, and then to its elements. */
export function stationsOfNotification(notification: Notification, elements: ElementRegister): string[] {
  const locations = locationsOf(notification);
  const ranges = locations.flatMap((location) => location.identifierRanges);
  const ids = [...locations.map(placeIdOf), ...ranges.flatMap(elementIdsOfRange)];
  return [...new Set(ids.flatMap((id) => stationsOfElement(elements.get(id))))];
}

/** "TPE V0070 - TPE V0060 (008)". */
export function elementRangeName(range: ElementRange, elements: ElementRegister): string {
  const tracks = range.trackIds.map((id) => elements.get(id)?.name ?? shortElementId(id)).join(', ');
  return `${elementName(range.elementId1, elements)} - ${elementName(range.elementId2, elements)} (${tracks})`;
}

/** "TPE V0041" for a switch alone, the two ends of a pair, or an area's element ranges. */
export function identifierRangeName(range: IdentifierRange, elements: ElementRegister): string {
  if (range.elementRanges.length > 0) {
    return range.elementRanges.map((part) => elementRangeName(part, elements)).join('; ');
  }
  return elementIdsOfRange(range)
    .map((id) => elementName(id, elements))
    .join(' - ');
}
