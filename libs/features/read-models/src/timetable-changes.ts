import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { isoTime } from '@kulkutie/basics';
import type { Timetable, TimetableRow } from '@kulkutie/kinds';

// A run has some fifty versions, which differ mostly in their times. So each is kept as its changes to the first.

/** Changes begin with this, which no packed text does, and then with the first version's `seq`. */
const MARK = 0xff;
const SEQ_BYTES = 6;

/** Seconds from the row's scheduled time, or the text if that would not give it back. */
type Offset = number | string | null;
/** The rows come a field at a time, which deflates best. A row is 0 where only those fields differ from the first version's. */
type Changes = [
  head: Omit<Timetable, 'timeTableRows'>,
  plans: (TimetableRow | 0)[],
  estimates: Offset[],
  actuals: Offset[],
  sources: (TimetableRow['estimateSource'] | null)[],
  minutes: (number | null)[],
];

const MOVING = new Set(['liveEstimateTime', 'actualTime', 'estimateSource', 'differenceInMinutes']);

function isPlanIn(row: TimetableRow, other: TimetableRow): boolean {
  return (Object.keys(row) as (keyof TimetableRow)[]).every(
    (key) =>
      row[key] === other[key] || MOVING.has(key) || JSON.stringify(row[key]) === JSON.stringify(other[key]),
  );
}

export function packChanges(
  { timeTableRows: rows, ...head }: Timetable,
  seq: number,
  first: Timetable,
): Buffer {
  const offset = (time: string | undefined, { scheduledTime }: TimetableRow): Offset =>
    time?.length === 24 ? (Date.parse(time) - Date.parse(scheduledTime)) / 1000 : (time ?? null);
  const changes: Changes = [
    head,
    rows.map((row, nth) => {
      const old = first.timeTableRows[nth];
      return old && isPlanIn(row, old) && isPlanIn(old, row) ? 0 : row;
    }),
    rows.map((row) => offset(row.liveEstimateTime, row)),
    rows.map((row) => offset(row.actualTime, row)),
    rows.map((row) => row.estimateSource ?? null),
    rows.map((row) => row.differenceInMinutes ?? null),
  ];
  const start = Buffer.alloc(1 + SEQ_BYTES, MARK);
  start.writeUIntBE(seq, 1, SEQ_BYTES);
  return Buffer.concat([
    start,
    deflateRawSync(JSON.stringify(changes), { dictionary: USUAL, chunkSize: 1024 }),
  ]);
}

/** The `seq` of the version that these are changes to. Undefined for data that stands alone. */
export function firstOf(data: unknown): number | undefined {
  return Buffer.isBuffer(data) && data[0] === MARK ? data.readUIntBE(1, SEQ_BYTES) : undefined;
}

/** It uses up `first`. */
export function withChanges(packed: Buffer, first: Timetable): Timetable {
  const json = inflateRawSync(packed.subarray(1 + SEQ_BYTES), { dictionary: USUAL, chunkSize: 4096 });
  const [head, plans, estimates, actuals, sources, minutes] = JSON.parse(String(json)) as Changes;
  const timeTableRows = plans.map((plan, nth) => {
    const row = plan || (first.timeTableRows[nth] as TimetableRow);
    const time = (offset: Offset | undefined): string | undefined =>
      typeof offset === 'number'
        ? isoTime(Date.parse(row.scheduledTime) + Math.round(offset * 1000))
        : (offset ?? undefined);
    return Object.assign(row, {
      liveEstimateTime: time(estimates[nth]),
      estimateSource: sources[nth] ?? undefined,
      actualTime: time(actuals[nth]),
      differenceInMinutes: minutes[nth] ?? undefined,
    });
  });
  return { ...head, timeTableRows };
}

const USUAL = Buffer.from(
  '"LIIKE_AUTOMATIC","COMBOCALC",null,[{"trainNumber":"","departureDate":"2027-01-01","version":1,"cancelled":false,' +
    '"trainType":"HL","trainCategory":"Commuter","commuterLineID":"","operatorUICCode":10,"operatorShortCode":"vr",' +
    '"runningCurrently":true,"timetableType":"REGULAR","timetableAcceptanceDate":"2027-01-01T00:00:00.000Z","latest":true},[0,0,',
);
