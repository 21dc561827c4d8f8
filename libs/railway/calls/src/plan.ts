import { passengerTrack } from '@kulkutie/basics';
import { carriesPassengers, type Timetable, type TimetableRow } from '@kulkutie/kinds';

export const ROW_TYPES = ['ARRIVAL', 'DEPARTURE'] as const;
export type RowType = (typeof ROW_TYPES)[number];
export type Rows<Row> = Readonly<Partial<Record<RowType, Row>>>;

/** The part of a timetable's row that can move a shown track. */
export interface RowShape {
  /** The scheduled time, in milliseconds since 1970. */
  readonly at: number;
  /** Absent where the timetable gives no passenger track. */
  readonly track?: string;
  /** Passengers get on or off here. */
  readonly stop?: true;
}

export interface PlannedRow extends RowShape {
  readonly commercialStop: boolean;
  readonly cancelled: boolean;
  readonly estimate?: number;
  readonly actual?: number;
  readonly unknownDelay?: boolean;
}

export interface CallShape extends Rows<RowShape> {
  readonly stationCode: string;
}

/** One visit of a train at a station: an arrival row, a departure row, or both. */
export interface Call extends Rows<PlannedRow> {
  readonly stationCode: string;
  /** From 0, the first. */
  readonly index: number;
}

/** One version of a timetable, arranged in calls. */
export interface Plan extends Pick<
  Timetable,
  'trainNumber' | 'departureDate' | 'version' | 'cancelled' | 'deleted' | 'trainType' | 'commuterLineID'
> {
  readonly carriesPassengers: boolean;
  readonly calls: readonly Call[];
  readonly callsAt: ReadonlyMap<string, readonly Call[]>;
  readonly startsAt: number;
  readonly endsAt: number;
}

export function planOf(timetable: Timetable): Plan {
  const { trainNumber, departureDate, version, cancelled, trainType, commuterLineID } = timetable;
  const rows = timetable.timeTableRows;
  const passengers = carriesPassengers(timetable);
  const cutAt = lastStopIfCutShort(rows);
  const calls: { -readonly [Key in keyof Call]: Call[Key] }[] = [];
  let [startsAt, endsAt] = [Infinity, -Infinity];
  rows.forEach((row, index) => {
    const commercialStop = row.commercialStop || index === cutAt;
    const rowCancelled = cancelled || row.cancelled || index > cutAt;
    const planned: PlannedRow = {
      at: Date.parse(row.scheduledTime),
      track: row.unknownTrack ? undefined : passengerTrack(row.commercialTrack),
      stop: (passengers && commercialStop && !rowCancelled) || undefined,
      commercialStop,
      cancelled: rowCancelled,
      estimate: row.liveEstimateTime === undefined ? undefined : Date.parse(row.liveEstimateTime),
      actual: row.actualTime === undefined ? undefined : Date.parse(row.actualTime),
      unknownDelay: row.unknownDelay,
    };
    startsAt = Math.min(startsAt, planned.at);
    endsAt = Math.max(endsAt, planned.actual ?? planned.estimate ?? planned.at);
    const last = calls.at(-1);
    if (row.type === 'DEPARTURE' && last?.stationCode === row.stationShortCode && !last.DEPARTURE) {
      last.DEPARTURE = planned;
    } else {
      // Calls of one layout are faster to read.
      const ARRIVAL = row.type === 'ARRIVAL' ? planned : undefined;
      const DEPARTURE = ARRIVAL ? undefined : planned;
      calls.push({ stationCode: row.stationShortCode, index: calls.length, ARRIVAL, DEPARTURE });
    }
  });
  return {
    trainNumber,
    departureDate,
    version,
    cancelled,
    deleted: timetable.deleted || undefined,
    trainType,
    commuterLineID,
    carriesPassengers: passengers,
    calls,
    callsAt: byStation(calls),
    startsAt,
    endsAt,
  };
}

/** Everyone gets off where a train is cut short, whatever the row's flag says. Infinity if it runs to its end. */
function lastStopIfCutShort(rows: readonly TimetableRow[]): number {
  if (!rows.at(-1)?.cancelled) return Infinity;
  const index = rows.findLastIndex(({ type, cancelled }) => type === 'ARRIVAL' && !cancelled);
  return index < 0 ? Infinity : index;
}

export function byStation<Visit extends { readonly stationCode: string }>(
  calls: readonly Visit[],
): Map<string, Visit[]> {
  const visits = new Map<string, Visit[]>();
  for (const call of calls) {
    if (!visits.get(call.stationCode)?.push(call)) visits.set(call.stationCode, [call]);
  }
  return visits;
}

/** Rises along the run. */
export function placeOf(call: Call, type: RowType): number {
  return 2 * call.index + Number(type === 'DEPARTURE');
}

/** The scheduled time of a call's first row. */
export function scheduledAt(call: Rows<RowShape>): number {
  return (call.ARRIVAL ?? call.DEPARTURE)?.at ?? NaN;
}

/** Whether two versions differ at most in what moves no track, such as estimates and actual times. */
export function sameShape(a: readonly CallShape[], b: readonly CallShape[]): boolean {
  return a.length === b.length && a.every((call, index) => sameCallShape(call, b[index] as CallShape));
}

export function sameCallShape(a: CallShape, b: CallShape): boolean {
  return (
    a.stationCode === b.stationCode && sameRow(a.ARRIVAL, b.ARRIVAL) && sameRow(a.DEPARTURE, b.DEPARTURE)
  );
}

function sameRow(one?: RowShape, other?: RowShape): boolean {
  return one && other
    ? one.at === other.at && one.track === other.track && one.stop === other.stop
    : !(one ?? other)?.stop;
}
