import {
  type Checked,
  DAY_MS,
  type Fault,
  fault,
  hasAnyField,
  hasEnough,
  isRecord,
  knownNamesOf,
  passengerTrack,
  pathOf,
  quote,
  readFields,
  type Reading,
  remembering,
  type Sent,
  twoReadingsOf,
  unknownFieldsIn,
  unwrapList,
  withoutAbsent,
} from '@kulkutie/basics';
import { registerWarnings } from '../station/register-warnings';
import type { StationRegister } from '../station/station';
import { asSentOf } from './digitraffic-train';
import { lacksStationCodes, rowWithRestNames, withRestNames } from './graphql-form';
import {
  categoryWarnings,
  DEFAULT_PASSENGER_LISTS,
  isOnPassengerLists,
  type PassengerLists,
} from './passenger-trains';
import { Cause, MAX_ROWS, Timetable, TimetableRow, TrainReady } from './timetable.dto';

const ROW_FIELDS = new Set(['stationshortcode', 'station', 'type', 'scheduledtime']);
const TRAIN_NAMES = knownNamesOf(Timetable);
const ROW_NAMES = knownNamesOf(TimetableRow, 'station');
/** Wide for any real run, and narrow enough to stop a database's stand-in for no time, such as 1970 or 9999. */
const [DAYS_BEFORE, DAYS_AFTER] = [1, 7];
const readRow = remembering(TimetableRow);
const readCause = remembering(Cause);
const readReady = remembering(TrainReady);

/** Checks one train of Digitraffic's `/trains`, or of its GraphQL. */
export function checkTimetable(
  sent: Sent,
  stations: StationRegister,
  lists: PassengerLists = DEFAULT_PASSENGER_LISTS,
): Checked<Timetable> {
  const raw = withRestNames(sent);
  const timeTableRows = rowsOf(raw.timeTableRows);
  const rawRows: unknown[] = Array.isArray(timeTableRows) ? timeTableRows : [];
  if (lacksStationCodes(rawRows)) {
    const complaint =
      "is in the shape of Digitraffic's GraphQL, with no codes; ask for station { shortCode }";
    return { ok: false, errors: [fault('ERR1', 'timeTableRows', complaint)], warnings: [] };
  }
  if (rawRows.length > MAX_ROWS) {
    const complaint = `has ${rawRows.length} rows; the limit is ${MAX_ROWS}`;
    return { ok: false, errors: [fault('TOO_MANY_ROWS', 'timeTableRows', complaint)], warnings: [] };
  }
  const [errors, warnings]: [Fault[], Fault[]] = [[], []];
  const reading = { path: '', errors, warnings };
  const train = readFields(Timetable, { ...raw, timeTableRows }, reading);
  const rows = readRows(rawRows, reading);
  if (errors.length === 0) checkTimes(rows, train.departureDate, reading);
  if (errors.length > 0) return { ok: false, errors, warnings: [] };
  warnings.push(
    ...unknownFieldsIn([raw], TRAIN_NAMES),
    ...unknownFieldsIn(rawRows as Sent[], ROW_NAMES, rowPath),
  );

  const value = withoutAbsent<Timetable>({
    ...train,
    // Digitraffic marks a train that was cancelled long before its day as deleted.
    cancelled: train.cancelled || train.deleted === true,
    timeTableRows: rows,
    asSent: asSentOf(raw, rawRows as Sent[], train),
    carriesPassengers: isOnPassengerLists(train, lists),
  });
  warnings.push(...(value.carriesPassengers ? trackWarnings(rows) : []), ...categoryWarnings(train, lists));
  if (value.carriesPassengers && rows.length > 1 && value.asSent?.noCommercialStop?.length === rows.length)
    warnings.push(
      fault(
        'NO_STOPS',
        'timeTableRows',
        'has commercialStop in no row, so passengers are not shown this train',
      ),
    );
  const mentions = rows.map((row, index) => ({
    code: row.stationShortCode,
    uicCode: row.stationUICCode,
    fields: () => ({
      code: `${rowPath(index)}.stationShortCode`,
      uicCode: `${rowPath(index)}.stationUICCode`,
    }),
  }));
  return { ok: true, value, warnings: [...registerWarnings(mentions, stations), ...warnings] };
}

function rowsOf(sent: unknown): unknown {
  if (typeof sent !== 'object' || sent === null) return sent;
  return unwrapList(sent, (row) => hasAnyField(row, ROW_FIELDS)).map(rowWithRestNames);
}

function checkTimes(rows: readonly Draft[], departureDate: string, { errors, warnings }: Reading): void {
  const day = (days: number): string => new Date(Date.parse(departureDate) + days * DAY_MS).toISOString();
  const [first, end] = [day(-DAYS_BEFORE), day(DAYS_AFTER + 1)];
  const isFar = (time?: string): boolean => time !== undefined && (time < first || time >= end);
  const expected = `it must be from ${DAYS_BEFORE} day before to ${DAYS_AFTER} days after departureDate, ${departureDate}`;
  rows.forEach((row, index) => {
    if (isFar(row.scheduledTime) && !hasEnough(errors))
      errors.push(fault('ERR1', `${rowPath(index)}.scheduledTime`, `is ${row.scheduledTime}; ${expected}`));
    for (const name of ['liveEstimateTime', 'actualTime'] as const) {
      if (!isFar(row[name])) continue;
      const complaint = `is ${row[name]}, and was left out; ${expected}`;
      if (!hasEnough(warnings)) warnings.push(fault('DROPPED_FIELD', `${rowPath(index)}.${name}`, complaint));
      if (name === 'actualTime') delete row.actualTime;
      else delete row.liveEstimateTime;
      delete row.differenceInMinutes;
    }
  });
}

/** One for each stop at which passengers would have been shown the track. */
function trackWarnings(rows: readonly TimetableRow[]): Fault[] {
  return rows.flatMap(({ commercialStop, commercialTrack: track, stationShortCode }, index) => {
    if (!commercialStop || track === undefined || passengerTrack(track) !== undefined) return [];
    const before = rows[index - 1];
    const sameStop = before?.commercialStop && before.stationShortCode === stationShortCode;
    if (sameStop && before.commercialTrack === track) return [];
    const complaint = `is ${quote(track)}, which is no passenger track; passengers are not shown it`;
    return fault('NOT_PASSENGER_TRACK', `${rowPath(index)}.commercialTrack`, complaint);
  });
}

function rowPath(index: number): string {
  return pathOf('timeTableRows', index);
}

function readRows(sent: readonly unknown[], { errors, warnings }: Reading): TimetableRow[] {
  const rows: TimetableRow[] = [];
  for (const [index, row] of sent.entries()) {
    if (hasEnough(errors)) break;
    const reading = { path: rowPath(index), errors, warnings };
    if (isRecord(row)) rows.push(completed(readRow(row, reading), row, rows.at(-1), reading));
    else errors.push(fault('ERR1', reading.path, `is ${quote(row)}; it must be a row`));
  }
  return rows;
}

type Draft = { -readonly [Name in keyof TimetableRow]: TimetableRow[Name] };

/** Reads the objects inside a row, and settles its times that fall in the repeated autumn hour. */
function completed(row: Draft, sent: Sent, before: TimetableRow | undefined, reading: Reading): TimetableRow {
  // A train's times still only go forward, and the others are near the plan.
  const [earlier, later] = twoReadingsOf(sent.scheduledTime, 0) ?? [];
  if (earlier && later && before && earlier < before.scheduledTime) row.scheduledTime = later;
  const near = (time: unknown): string | undefined => twoReadingsOf(time, row.scheduledTime)?.[0];
  if (row.liveEstimateTime) row.liveEstimateTime = near(sent.liveEstimateTime) ?? row.liveEstimateTime;
  if (row.actualTime) row.actualTime = near(sent.actualTime) ?? row.actualTime;

  const inside = (key: string): Reading => ({ ...reading, path: pathOf(reading.path, key) });
  if (row.causes?.length)
    row.causes = row.causes.map((cause, index) => readCause(cause as Sent, inside(`causes[${index}]`)));
  if (row.trainReady) {
    const ready = readReady(row.trainReady as Sent, inside('trainReady'));
    const timestamp = near(row.trainReady.timestamp);
    row.trainReady = timestamp ? { ...ready, timestamp } : ready;
  }
  return row;
}
