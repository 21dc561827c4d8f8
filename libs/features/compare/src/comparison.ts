import { isoTime } from '@kulkutie/basics';

export interface Place {
  readonly trainNumber: string;
  readonly departureDate: string;
  readonly stationCode: string;
}

/** A track, and when it was told, in milliseconds since 1970. */
export interface Told {
  readonly track: string;
  readonly at?: number;
}

export interface Entry extends Place {
  readonly ours?: { readonly track: string; readonly time?: string };
  readonly theirs?: { readonly track: string; readonly time?: string };
  /** Negative if we were later. */
  readonly secondsEarlier?: number;
  /** Why we did as we did, where the two differ. */
  readonly reason?: string;
}

export interface Comparison {
  readonly from: string;
  readonly to: string;
  readonly agreed: Entry[];
  readonly differing: Entry[];
  readonly onlyOurs: Entry[];
  readonly onlyTheirs: Entry[];
}

export const placeKey = ({ departureDate, trainNumber, stationCode }: Place): string =>
  `${departureDate} ${trainNumber} ${stationCode}`;

export function entryOf(place: Place, ours?: Told, theirs?: Told, reason?: string): Entry {
  const { trainNumber, departureDate, stationCode } = place;
  const side = (told?: Told): Entry['ours'] =>
    told && { track: told.track, time: told.at === undefined ? undefined : isoTime(told.at) };
  const lead = Math.round(((theirs?.at ?? NaN) - (ours?.at ?? NaN)) / 1000);
  const secondsEarlier = Number.isNaN(lead) ? undefined : lead || 0;
  return {
    trainNumber,
    departureDate,
    stationCode,
    ours: side(ours),
    theirs: side(theirs),
    secondsEarlier,
    reason,
  };
}

export function comparisonOf(
  { from, to }: { from: number; to: number },
  entries: readonly Entry[],
): Comparison {
  const timeOf = ({ ours, theirs, departureDate }: Entry): string =>
    ours?.time ?? theirs?.time ?? departureDate;
  const sorted = entries.toSorted((a, b) => timeOf(a).localeCompare(timeOf(b)));
  const paired = sorted.filter(({ ours, theirs }) => ours && theirs);
  return {
    from: isoTime(from),
    to: isoTime(to),
    agreed: paired.filter(({ ours, theirs }) => ours?.track === theirs?.track),
    differing: paired.filter(({ ours, theirs }) => ours?.track !== theirs?.track),
    onlyOurs: sorted.filter(({ theirs }) => !theirs),
    onlyTheirs: sorted.filter(({ ours }) => !ours),
  };
}
