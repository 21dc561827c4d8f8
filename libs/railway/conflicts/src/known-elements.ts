import { type Element, nameKey, stationsOfElement } from '@kulkutie/kinds';
import { FactList } from './fact-list';
import type { FactStore } from './fact-store.port';

/** An entry with no element has moved to another name. */
interface Entry {
  readonly id: string;
  readonly element?: Element;
}

const BY_ID = new FactList<Element>('element:');
const BY_NAME = new FactList('name:', (entries: Entry[]) =>
  [...new Map(entries.map(({ id, element }) => [id, element])).values()].flatMap((element) => element ?? []),
);

/** Operating points and sections are found by their stations alone. */
function namesOf(element: Element | undefined): string[] {
  if (element?.kind === 'operating-point' || element?.kind === 'section') return stationsOfElement(element);
  if (element?.kind === 'platform') return [];
  return element?.station && element.name ? [nameKey(element.station, element.name)] : [];
}

export function learnElement(store: FactStore, element: Element, position: string): void {
  const { id } = element;
  const names = namesOf(element);
  for (const name of namesOf(BY_ID.lastBefore(store, id, position))) {
    if (!names.includes(name)) BY_NAME.add(store, name, position, { id });
  }
  for (const name of names) BY_NAME.add(store, name, position, { id, element });
  BY_ID.add(store, id, position, element);
}

export function elementById(store: FactStore, id: string, position: string): Element | undefined {
  return BY_ID.lastBefore(store, id, position);
}

export function elementsNamed(store: FactStore, station: string, name: string, position: string): Element[] {
  return BY_NAME.before(store, nameKey(station, name), position);
}

/** The station's operating point, and the sections that end there. */
export function placesAt(store: FactStore, station: string, position: string): Element[] {
  return BY_NAME.before(store, station, position);
}
