import {
  elementIdsOfRange,
  type ElementRegister,
  endsOf,
  type IdentifierRange,
  kindOfElementId,
  locationsOf,
  type Notification,
  placeIdOf,
  stationsOf,
} from '@kulkutie/kinds';

/** A route through an area is on its tracks or switches, so signals and balises, which few registers have, add nothing. */
function neededOf(range: IdentifierRange): string[] {
  if ((range.elementId ?? range.elementPairId1) !== undefined) return elementIdsOfRange(range);
  return range.elementRanges.flatMap(({ elementId1, elementId2, trackIds }) => [
    ...[elementId1, elementId2].filter((id) => trackIds.length === 0 || kindOfElementId(id) === 'switch'),
    ...trackIds,
  ]);
}

function isPlaced(register: ElementRegister, id: string): boolean {
  const element = register.get(id);
  if (element?.kind === 'section') return endsOf(register, element).length === 2;
  return (
    stationsOf(register, element).length > 0 &&
    (element?.kind === 'operating-point' || element?.name !== undefined)
  );
}

/** The IDs for lack of which a train could run into the notification unnoticed. None if it is placed. */
export function unplacedOf(register: ElementRegister, notification: Notification): string[] {
  const needed = locationsOf(notification).flatMap((location) =>
    location.identifierRanges.length === 0
      ? placeIdOf(location)
      : location.identifierRanges.flatMap(neededOf),
  );
  return [...new Set(needed)].filter((id) => !isPlaced(register, id));
}
