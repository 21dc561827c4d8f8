import type { Timetable, TimetableRow } from '@kulkutie/timetables';
import { normaliseTrack } from '@kulkutie/vocabulary';
import type { RowType } from './judgement';

export interface PlannedRow {
  /** Milliseconds since 1970. */
  readonly at: number;
  readonly track: string | null;
  readonly commercialStop: boolean;
  readonly cancelled: boolean;
}

/** One visit of a train at a station: an arrival row, a departure row, or both. */
export interface Call extends Readonly<Partial<Record<RowType, PlannedRow>>> {
  /** From 0, the origin. */
  readonly index: number;
  /** The time of its first row. */
  readonly at: number;
}

/** A timetable arranged for judging routes. */
export interface Plan extends Pick<
  Timetable,
  'departureDate' | 'version' | 'cancelled' | 'trainType' | 'commuterLineID'
> {
  readonly callsAt: ReadonlyMap<string, readonly Call[]>;
  readonly callCount: number;
  readonly startsAt: number;
  readonly endsAt: number;
}

/** Case 15: an older version is ignored, and of two equal versions the later arrival wins. */
export function supersedes(
  arriving: Pick<Timetable, 'version'>,
  current?: Pick<Timetable, 'version'>,
): boolean {
  return current === undefined || arriving.version >= current.version;
}

export function planOf(timetable: Timetable): Plan {
  const { departureDate, version, cancelled, trainType, commuterLineID, timeTableRows } = timetable;
  const callsAt = new Map<string, Call[]>();
  let [callCount, startsAt, endsAt] = [0, Infinity, -Infinity];
  timeTableRows.forEach((row, index) => {
    const planned = plannedRowOf(row);
    startsAt = Math.min(startsAt, planned.at);
    endsAt = Math.max(endsAt, planned.at);
    const calls = callsAt.get(row.stationShortCode) ?? [];
    const before = timeTableRows[index - 1];
    const arrived =
      row.type === 'DEPARTURE' &&
      before?.type === 'ARRIVAL' &&
      before.stationShortCode === row.stationShortCode;
    const call = (arrived ? calls.pop() : undefined) ?? { index: callCount++, at: planned.at };
    calls.push({ ...call, [row.type]: planned });
    callsAt.set(row.stationShortCode, calls);
  });
  return {
    departureDate,
    version,
    cancelled,
    trainType,
    commuterLineID,
    callsAt,
    callCount,
    startsAt,
    endsAt,
  };
}

function plannedRowOf({
  scheduledTime,
  commercialTrack,
  commercialStop,
  cancelled,
}: TimetableRow): PlannedRow {
  return {
    at: Date.parse(scheduledTime),
    track: normaliseTrack(commercialTrack ?? '') || null,
    commercialStop,
    cancelled,
  };
}
