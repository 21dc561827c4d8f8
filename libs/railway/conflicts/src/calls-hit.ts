import { type Element, nameKey, nameOfElement, type Overlap, stationsOfElement } from '@kulkutie/kinds';
import { type Period, severityOf } from './claims';
import type { Reach } from './impact';

interface Row {
  readonly expectedTime: string;
  readonly shownTrack: string | null;
  readonly cancelled: boolean;
  readonly commercialStop: boolean;
}

export interface TimetabledCall {
  readonly stationCode: string;
  readonly arrival?: Row;
  readonly departure?: Row;
}

/** The calls of one run that are hit, each with its worst overlap. */
export function callsHit<Call extends TimetabledCall>(
  reach: Reach,
  calls: readonly Call[],
): [Call, Overlap][] {
  return calls.flatMap((call, index): [Call, Overlap][] => {
    const { stationCode } = call;
    if (!reach.stations.has(stationCode)) return [];
    const overlaps = reach.claims
      .filter(({ element }) => isWithin(reach.validity, rowsOn(element, call, calls, index)))
      .map(({ element, reason }) => ({
        severity: severityOf(reason),
        reason,
        stationCode,
        elementId: element.id,
        elementName: nameOfElement(element),
      }));
    const worst = overlaps.find(({ severity }) => severity === 'CONFLICT') ?? overlaps[0];
    return worst ? [[call, worst]] : [];
  });
}

/** The rows between which the train is on the element, at this call or on its way from there. */
function rowsOn(
  element: Element,
  call: TimetabledCall,
  calls: readonly TimetabledCall[],
  index: number,
): (Row | undefined)[] {
  const { stationCode, arrival, departure } = call;
  const stations = stationsOfElement(element);
  if (!stations.includes(stationCode)) return [];
  if (element.kind === 'operating-point') return [arrival, departure];
  if (element.kind === 'track') {
    const name = nameKey(stationCode, element.name ?? '');
    return [arrival, departure].filter(
      (row) => row?.shownTrack && nameKey(stationCode, row.shownTrack) === name,
    );
  }
  if (element.kind !== 'section') return [];
  const otherEnd = stations.find((code) => code !== stationCode);
  // Timetables name timing points that lie within a section.
  const next = calls
    .slice(index + 1)
    .find((one) => one.stationCode === otherEnd || one.arrival?.commercialStop);
  const goesOn =
    next?.stationCode === otherEnd && departure?.cancelled === false && next?.arrival?.cancelled === false;
  return goesOn ? [departure, next.arrival] : [];
}

function isWithin({ from, until }: Period, rows: readonly (Row | undefined)[]): boolean {
  const times = rows.flatMap((row) => (row && !row.cancelled ? Date.parse(row.expectedTime) : []));
  return Math.min(...times) < until && Math.max(...times) >= from;
}
