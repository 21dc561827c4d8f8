import {
  type Element,
  type ElementRegister,
  elementsNamed,
  endsOf,
  haltsOf,
  pointsAt,
  type RouteSet,
  type Section,
  sectionsAt,
  sectionsOf,
  stationBefore,
  tracksShownAs,
} from '@kulkutie/kinds';

/** Where a route meets an entry of the register. */
export interface Use {
  readonly element: Element;
  readonly stationCode: string;
  readonly sectionId: string | undefined;
}

/** A section with no station takes that of the nearest ones that have one, unless they disagree. */
function stationsOf(sections: readonly Section[]): (string | undefined)[] {
  const own = sections.map(
    (section) => section.stationInformation?.stationCode ?? stationBefore(section.sectionId ?? ''),
  );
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

function elementsOfSection(register: ElementRegister, section: Section, station: string): Element[] {
  const { sectionId = '' } = section;
  const namedAt = (code?: string): Element[] =>
    code && sectionId ? elementsNamed(register, code, sectionId) : [];
  const here = namedAt(station);
  const named = here.length > 0 ? here : namedAt(stationBefore(sectionId));
  const commercial = section.stationInformation?.commercialTrackId;
  // Passengers' track numbers can differ from the railway's, so they count only where the ID names no track.
  if (commercial === undefined || named.some(({ kind }) => kind === 'track')) return named;
  return [...named, ...tracksShownAs(register, station, commercial)];
}

/** Each entry of the register that a route uses, once, in route order. */
export function usesOf(register: ElementRegister, route: RouteSet): Use[] {
  const sections = sectionsOf(route);
  const stations = stationsOf(sections);
  const isOnRoute = (codes: string[]): boolean => codes.some((code) => stations.includes(code));
  const isRunOver = (section: Element): boolean =>
    endsOf(register, section).filter(isOnRoute).length === 2 || isOnRoute(haltsOf(register, section));
  const uses = new Map<string, Use>();
  sections.forEach((section, index) => {
    const stationCode = stations[index];
    if (stationCode === undefined) return;
    const places =
      stationCode === stations[index - 1]
        ? []
        : [...pointsAt(register, stationCode), ...sectionsAt(register, stationCode).filter(isRunOver)];
    for (const element of [...places, ...elementsOfSection(register, section, stationCode)]) {
      if (!uses.has(element.id)) uses.set(element.id, { element, stationCode, sectionId: section.sectionId });
    }
  });
  return [...uses.values()];
}

/** The sections of a route that name an element or a track, and whether the register has that. */
export function matchesOf(register: ElementRegister, route: RouteSet): { name: string; matched: boolean }[] {
  const sections = sectionsOf(route);
  const stations = stationsOf(sections);
  return sections.flatMap((section, index) => {
    const [station, own] = [
      stations[index],
      section.sectionId ?? section.stationInformation?.commercialTrackId,
    ];
    if (own === undefined) return [];
    const matched = station !== undefined && elementsOfSection(register, section, station).length > 0;
    return { name: station === undefined ? own : `${station} ${own}`, matched };
  });
}
