// Infra-api's lists name each other by ID, and come in any order. So entries are joined here, when they are read.
import { passengerTrack } from '@kulkutie/basics';
import { type Element, type ElementRegister, stationsOfElement } from './element';
import { shortElementId } from './element-id';
import { nameKey, nameOfElement, stationBefore } from './element-name';
import { liesWithin, lineOf } from './kilometres';

/** What a register finds an entry by. Its `scope` is a station code or an operating point's ID. */
export function keysOf(element: Element): string[] {
  const { kind, station, name, partOf, ends = [], kilometres = [], aliases = [] } = element;
  const lines = kilometres.map((range) => `line:${lineOf(range)}`);
  if (kind === 'section')
    return [
      ...new Set([...stationsOfElement(element), ...ends].map((end) => `section:${end}`).concat(lines)),
    ];
  if (kind === 'operating-point')
    return [...(station ? [`point:${station}`] : []), ...(partOf ? [`part:${partOf}`] : []), ...lines];
  const scope = station ?? partOf;
  if (scope === undefined || name === undefined) return [];
  if (kind === 'platform') return [`platform:${scope}`];
  const keys = [
    nameKey(scope, name),
    ...aliases.map((alias) => nameKey(stationBefore(alias) ?? scope, alias)),
  ];
  if (kind === 'track') keys.push(`shown:${nameKey(scope, element.commercialTrack ?? name)}`);
  return [...new Set(keys)];
}

/** A register in memory. */
export class ElementIndex implements ElementRegister {
  private readonly byId = new Map<string, Element>();
  private readonly byKey = new Map<string, Element[]>();

  add(element: Element): void {
    const old = this.byId.get(element.id);
    for (const key of old ? keysOf(old) : [])
      this.byKey.set(
        key,
        this.under(key).filter((one) => one !== old),
      );
    for (const key of keysOf(element))
      if (!this.byKey.get(key)?.push(element)) this.byKey.set(key, [element]);
    this.byId.set(element.id, element);
  }

  get(id: string): Element | undefined {
    return this.byId.get(id);
  }

  under(key: string): readonly Element[] {
    return this.byKey.get(key) ?? [];
  }
}

const under = (register: ElementRegister, key: string): readonly Element[] => register.under?.(key) ?? [];
const parentOf = (register: ElementRegister, { partOf }: Element): Element | undefined =>
  partOf === undefined ? undefined : register.get(partOf);

/** A station's operating points, and those that they are parts of. */
export function pointsAt(register: ElementRegister, station: string): Element[] {
  const own = under(register, `point:${station}`);
  return [...own, ...own.flatMap((point) => parentOf(register, point) ?? [])];
}

function scopesOf(register: ElementRegister, station: string): string[] {
  return [
    ...new Set([station, ...pointsAt(register, station).flatMap((one) => [one.id, one.station ?? station])]),
  ];
}

function withParts(register: ElementRegister, point: Element | undefined): string[] {
  const all = point ? [point, ...under(register, `part:${point.id}`)] : [];
  return [...new Set(all.flatMap(({ station }) => station ?? []))];
}

/** The codes that a code stands for. Where an operating point and its part share one, it means the part. */
function standsFor(register: ElementRegister, station: string): string[] {
  const [point, other] = under(register, `point:${station}`);
  return point && !other ? withParts(register, point) : [station];
}

/** The stations at each end of a section, of the ends that the register knows. */
export function endsOf(register: ElementRegister, section: Element): string[][] {
  const ends =
    section.ends?.map((id) => withParts(register, register.get(id))) ??
    stationsOfElement(section).map((code) => standsFor(register, code));
  return ends.filter((end) => end.length > 0);
}

const isHaltOf = (halt: Element, section: Element): boolean =>
  halt.kind === 'operating-point' &&
  section.kind === 'section' &&
  (halt.kilometres ?? []).some((at) => section.kilometres?.some((range) => liesWithin(at, range)));

const onLinesOf = (register: ElementRegister, { kilometres = [] }: Element): Element[] =>
  kilometres.flatMap((range) => under(register, `line:${lineOf(range)}`));

export function haltsOf(register: ElementRegister, section: Element): string[] {
  const ends = endsOf(register, section).flat();
  const halts = onLinesOf(register, section).filter((one) => isHaltOf(one, section));
  return halts.flatMap(({ station }) => (station && !ends.includes(station) ? station : []));
}

/** The sections that end at a station, or that it is a halt of. */
export function sectionsAt(register: ElementRegister, station: string): Element[] {
  return [
    ...scopesOf(register, station).flatMap((scope) => under(register, `section:${scope}`)),
    ...under(register, `point:${station}`).flatMap((point) =>
      onLinesOf(register, point).filter((one) => isHaltOf(point, one)),
    ),
  ];
}

/** Every station at which a train can be on the element. An operating point stands for all its parts. */
export function stationsOf(register: ElementRegister, element: Element | undefined): string[] {
  if (!element) return [];
  if (element.kind === 'operating-point') return withParts(register, element);
  if (element.kind === 'section') return [...endsOf(register, element).flat(), ...haltsOf(register, element)];
  return element.station
    ? standsFor(register, element.station)
    : withParts(register, parentOf(register, element));
}

function nearestNamed(
  register: ElementRegister,
  station: string,
  name: string,
  index = '',
): readonly Element[] {
  const own = under(register, index + nameKey(station, name));
  if (own.length > 0) return own;
  const bare = nameKey(station, name).slice(station.length + 1);
  return scopesOf(register, station)
    .slice(1)
    .flatMap((scope) => under(register, index + nameKey(scope, bare)));
}

/** What a route set's SectionID names. A track circuit brings its track. */
export function elementsNamed(register: ElementRegister, station: string, name: string): Element[] {
  return nearestNamed(register, station, name).flatMap((element) => [
    element,
    ...(element.track ? nearestNamed(register, element.station ?? station, element.track) : []),
  ]);
}

/** The tracks that passengers know by a number. A track's name counts only where no track gives that number. */
export function tracksShownAs(register: ElementRegister, station: string, track: string): readonly Element[] {
  const found = nearestNamed(register, station, track, 'shown:');
  const told = found.filter(({ commercialTrack }) => commercialTrack !== undefined);
  return told.length > 0 ? told : found;
}

/** The commercial tracks that the register lists at a station, in order. */
export function platformsOf(register: ElementRegister, station: string): string[] {
  const scopes = [station, ...under(register, `point:${station}`).map(({ id }) => id)];
  const names = scopes
    .flatMap((scope) => under(register, `platform:${scope}`))
    .flatMap(({ name }) => passengerTrack(name) ?? []);
  return [...new Set(names)].sort((a, b) => parseInt(a) - parseInt(b) || a.localeCompare(b));
}

/** An element's name, or the short ID of one that is not in the register. */
export function elementName(id: string, register: ElementRegister): string {
  const element = register.get(id);
  if (!element) return shortElementId(id);
  const codes = (element.ends ?? (element.partOf ? [element.partOf] : [])).map(
    (one) => register.get(one)?.station,
  );
  const station = element.station ?? (codes.length > 0 && codes.every(Boolean) ? codes.join('-') : undefined);
  return nameOfElement({ ...element, station });
}
