import { normaliseTrack } from '@kulkutie/basics';
import type { Timetable, TimetableRow } from '@kulkutie/kinds';
import { MINUTE } from './durations';

/** One call of a train. The simulator finds them by itself, so that it shares no mistake with miku. */
export interface Visit {
  readonly arrival?: TimetableRow;
  readonly departure?: TimetableRow;
  /** The arrival, or else the departure. */
  readonly first: TimetableRow;
  /** The train is cut short here, so everyone gets off. */
  readonly turns?: boolean;
}

export function visitsOf({ cancelled, timeTableRows }: Timetable): Visit[] {
  const visits: Visit[] = [];
  for (const row of cancelled ? [] : timeTableRows) {
    const last = visits.at(-1);
    if (row.type === 'ARRIVAL') visits.push({ arrival: row, first: row });
    else if (last && !last.departure && last.first.stationShortCode === row.stationShortCode) {
      visits[visits.length - 1] = { ...last, departure: row };
    } else visits.push({ departure: row, first: row });
  }
  return visits;
}

export function rowsOf({ arrival, departure }: Visit): TimetableRow[] {
  return [arrival, departure].filter((row) => row !== undefined);
}

export function isPassengerTrain({ trainCategory = 'Commuter', trainType = '' }: Timetable): boolean {
  return /^(Commuter|Long-distance)$/.test(trainCategory) && !/^[HM]?V$/.test(trainType);
}

/** The track that passengers find in the timetable. */
export function trackOf(row: TimetableRow): string | undefined {
  const track = normaliseTrack(row.commercialTrack ?? '');
  return !row.unknownTrack && /^[1-9A-Z][0-9A-Z]{0,2}$/.test(track) ? track : undefined;
}

/** A stop for passengers, planned on one track or on none. Only these are moved to another track. */
export function isPlainStop(visit: Visit): boolean {
  const planned = trackOf(visit.first);
  return rowsOf(visit).every(
    (row) => (row.commercialStop || visit.turns) && !row.cancelled && trackOf(row) === planned,
  );
}

/** The train runs through, on one known track. Only here is a stop added. */
export function isPlainPass(visit: Visit): boolean {
  const planned = trackOf(visit.first);
  return (
    !!planned &&
    rowsOf(visit).every((row) => !row.commercialStop && !row.cancelled && trackOf(row) === planned)
  );
}

/** Twice the time by which a route may come before its train, on a clock that is behind. */
const CLEAR_GAP = 20 * MINUTE;

/** Whether the train is at this station again so soon that a route could be taken for either call. */
export function isEasilyConfused(visit: Visit, visits: readonly Visit[]): boolean {
  const apart = (a: TimetableRow, b: TimetableRow): number =>
    Math.abs(Date.parse(a.scheduledTime) - Date.parse(b.scheduledTime));
  return visits.some(
    (other) =>
      other !== visit &&
      other.first.stationShortCode === visit.first.stationShortCode &&
      rowsOf(other).some((a) => rowsOf(visit).some((b) => apart(a, b) < CLEAR_GAP)),
  );
}
