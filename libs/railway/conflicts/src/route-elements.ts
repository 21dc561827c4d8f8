import { type Element, type RouteSet, type Section, sectionsOf, stationsOfElement } from '@kulkutie/kinds';
import type { FactStore } from './fact-store.port';
import { elementsNamed, placesAt } from './known-elements';

/** Where a route meets an entry of the register. */
export interface Use {
  readonly element: Element;
  readonly stationCode: string;
  readonly sectionId: string | undefined;
}

/** A section with no station takes that of the nearest ones that have one, unless they disagree. */
function stationsOf(sections: readonly Section[]): (string | undefined)[] {
  const own = sections.map((section) => section.stationInformation?.stationCode);
  if (!own.includes(undefined)) return own;
  const carried = (codes: (string | undefined)[]): (string | undefined)[] => {
    let last: string | undefined;
    return codes.map((code) => (last = code ?? last));
  };
  const next = carried(own.toReversed()).reverse();
  return carried(own).map((previous, index) => {
    const following = next[index] ?? previous;
    return (previous ?? following) === following ? following : undefined;
  });
}

function elementsOfSection(store: FactStore, section: Section, station: string, position: string): Element[] {
  const named =
    section.sectionId === undefined ? [] : elementsNamed(store, station, section.sectionId, position);
  const commercial = section.stationInformation?.commercialTrackId;
  // Passengers' track numbers can differ from the railway's, so they count only where the ID names no track.
  if (commercial === undefined || named.some(({ kind }) => kind === 'track')) return named;
  return [
    ...named,
    ...elementsNamed(store, station, commercial, position).filter(({ kind }) => kind === 'track'),
  ];
}

/** Each entry of the register that a route uses, once, in route order. */
export function usesOf(store: FactStore, route: RouteSet, position: string): Use[] {
  const sections = sectionsOf(route);
  const stations = stationsOf(sections);
  const uses = new Map<string, Use>();
  sections.forEach((section, index) => {
    const stationCode = stations[index];
    if (stationCode === undefined) return;
    const places = stationCode === stations[index - 1] ? [] : placesAt(store, stationCode, position);
    const covered = places.filter((place) => {
      const ends = stationsOfElement(place);
      return place.kind !== 'section' || (ends.length === 2 && ends.every((end) => stations.includes(end)));
    });
    for (const element of [...covered, ...elementsOfSection(store, section, stationCode, position)]) {
      if (!uses.has(element.id)) uses.set(element.id, { element, stationCode, sectionId: section.sectionId });
    }
  });
  return [...uses.values()];
}
