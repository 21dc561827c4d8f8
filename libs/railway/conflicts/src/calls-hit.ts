import { LONGEST_WAIT } from '@kulkutie/calls';
import {
  type ConflictReason,
  type Element,
  elementName,
  type ElementRegister,
  endsOf,
  haltsOf,
  nameKey,
  type Overlap,
  sectionsAt,
  stationsOf,
  tracksShownAs,
} from '@kulkutie/kinds';
import { type Period, severityOf } from './claims';

interface Row {
  readonly expectedTime: string;
  readonly delayUnknown?: true;
  readonly shownTrack: string | null;
  readonly cancelled: boolean;
  readonly commercialStop: boolean;
}

export interface TimetabledCall {
  readonly stationCode: string;
  readonly arrival?: Row;
  readonly departure?: Row;
}

/** What a notification says of one element, and where trains meet that. */
export interface PlacedClaim {
  readonly element: Element;
  readonly name: string;
  readonly reason: ConflictReason;
  readonly stations: readonly string[];
  /** Whether a train that is at one of those stations, on this shown track, can be on the element. */
  isOn(station: string, track?: string | null): boolean;
  /** The index of each call at which a run is on the element within a period, or from which it leaves onto it. */
  callsOn(calls: readonly TimetabledCall[], period: Period): number[];
}

export function placeClaim(register: ElementRegister, element: Element, reason: ConflictReason): PlacedClaim {
  const stations = stationsOf(register, element);
  const { id, kind, name = '' } = element;
  const isOn: PlacedClaim['isOn'] = (station, track) => {
    if (kind === 'operating-point' || kind === 'section') return true;
    if (!track) return false;
    if (kind === 'platform') return nameKey(station, track) === nameKey(station, name);
    return kind === 'track' && tracksShownAs(register, station, track).some((one) => one.id === id);
  };
  const callsOn = kind === 'section' ? overSection(register, element) : atStation(stations, isOn);
  return { element, name: elementName(id, register), reason, stations, isOn, callsOn };
}

/** The calls of one run that are hit, each with its worst overlap. */
export function callsHit<Call extends TimetabledCall>(
  { claims, validity }: { readonly claims: readonly PlacedClaim[]; readonly validity: Period },
  calls: readonly Call[],
): [Call, Overlap][] {
  const worst = new Map<number, [Call, Overlap]>();
  for (const claim of claims) {
    const { element, name, reason } = claim;
    const severity = severityOf(reason);
    for (const index of claim.callsOn(calls, validity)) {
      const [call, earlier] = [calls[index] as Call, worst.get(index)?.[1].severity];
      if (earlier === 'CONFLICT' || earlier === severity) continue;
      worst.set(index, [
        call,
        { severity, reason, stationCode: call.stationCode, elementId: element.id, elementName: name },
      ]);
    }
  }
  return [...worst].sort(([a], [b]) => a - b).map(([, hit]) => hit);
}

function atStation(stations: string[], isOn: PlacedClaim['isOn']): PlacedClaim['callsOn'] {
  return (calls, period) =>
    indexesAt(calls, stations).filter((index) => {
      const { stationCode, arrival, departure } = calls[index] as TimetabledCall;
      return isWithin(
        period,
        [arrival, departure].filter((row) => isOn(stationCode, row?.shownTrack)),
      );
    });
}

function indexesAt(calls: readonly TimetabledCall[], stations: readonly string[]): number[] {
  const found: number[] = [];
  calls.forEach(({ stationCode }, index) => stations.includes(stationCode) && found.push(index));
  return found;
}

/**
 * A run is on a section between any two of its ends and halts, unless it goes by another section's station.
 * What else lies between is taken for a halt or a timing point that the register lacks.
 */
function overSection(register: ElementRegister, section: Element): PlacedClaim['callsOn'] {
  const points = [...endsOf(register, section), ...haltsOf(register, section).map((code) => [code])];
  const pointOf = (call?: TimetabledCall): number =>
    points.findIndex((codes) => codes.includes(call?.stationCode ?? ''));
  const isElsewhere = ({ stationCode }: TimetabledCall): boolean =>
    sectionsAt(register, stationCode).length > 0;
  return (calls, period) => {
    const on = indexesAt(calls, points.flat());
    const legs = on.slice(1).flatMap((to, nth) => {
      const from = on[nth] as number;
      const ends = [pointOf(calls[from]), pointOf(calls[to])].sort();
      return ends[0] === ends[1] || calls.slice(from + 1, to).some(isElsewhere)
        ? []
        : { from, to, ends: ends.join() };
    });
    const hit = legs
      // A ring train also joins the two ends the long way round.
      .filter(
        (leg) => !legs.some(({ from, to, ends }) => ends === leg.ends && 2 * (to - from) < leg.to - leg.from),
      )
      .filter(({ from, to }) => {
        const rows = calls
          .slice(from, to + 1)
          .flatMap(({ arrival, departure }) => [arrival, departure])
          .slice(1, -1);
        const running = rows.filter((row) => row?.cancelled === false);
        return running.length > 1 && isWithin(period, running);
      });
    // A passage counts once, however many halts it has. A train that turns back makes another.
    return hit
      .filter((leg) => !hit.some(({ to, ends }) => to === leg.from && ends !== leg.ends))
      .map(({ from }) => from);
  };
}

/** A train whose delay is unknown may come for as long as boards wait for it. */
function isWithin({ from, until }: Period, rows: readonly (Row | undefined)[]): boolean {
  const times = rows.flatMap((row) => {
    if (!row || row.cancelled) return [];
    const expected = Date.parse(row.expectedTime);
    return row.delayUnknown ? [expected, expected + LONGEST_WAIT] : expected;
  });
  return Math.min(...times) < until && Math.max(...times) >= from;
}
