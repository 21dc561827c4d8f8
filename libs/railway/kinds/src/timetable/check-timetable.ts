import {
  type Checked,
  type Fault,
  fault,
  hasAnyField,
  hasEnough,
  isoTime,
  isRecord,
  passengerTrack,
  pathOf,
  quote,
  readFields,
  type Reading,
  unwrapList,
  withoutAbsent,
} from '@kulkutie/basics';
import { registerWarnings } from '../station/register-warnings';
import type { StationRegister } from '../station/station';
import { asSentOf } from './digitraffic-train';
import { RowExtras, TrainExtras } from './extras';
import { lacksStationCodes, rowWithRestNames, withRestNames } from './graphql-form';
import {
  categoryWarnings,
  DEFAULT_PASSENGER_LISTS,
  isOnPassengerLists,
  type PassengerLists,
} from './passenger-trains';
import type { Timetable, TimetableRow } from './timetable';
import { MAX_ROWS, RowFields, TimetableFields } from './timetable-fields';

const ROW_FIELDS = new Set(['stationshortcode', 'station', 'type', 'scheduledtime']);

/** Checks one train of Digitraffic's `/trains`, or of its GraphQL. */
export function checkTimetable(
  sent: Readonly<Record<string, unknown>>,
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
  const plan = readFields(TimetableFields, { ...raw, timeTableRows }, reading);
  const rows = readRows(rawRows, reading);
  if (errors.length > 0) return { ok: false, errors, warnings: [] };

  const { deleted, timeTableRows: sentRows, ...heading } = plan;
  const train = withoutAbsent<Timetable>({
    ...heading,
    // Digitraffic marks a train that was cancelled long before its day as deleted.
    cancelled: plan.cancelled || deleted === true,
    ...readFields(TrainExtras, raw, reading),
    timeTableRows: rows,
    asSent: asSentOf(raw, sentRows.filter(isRecord)),
  });
  const value = { ...train, carriesPassengers: isOnPassengerLists(train, lists) };
  warnings.push(...(value.carriesPassengers ? trackWarnings(rows) : categoryWarnings(train, lists)));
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
  let at = -Infinity;
  for (const [index, row] of sent.entries()) {
    if (hasEnough(errors)) break;
    const path = rowPath(index);
    if (!isRecord(row)) {
      errors.push(fault('ERR1', path, `is ${quote(row)}; it must be a row`));
      continue;
    }
    const fields = readFields(RowFields, row, { path, errors, warnings });
    if (errors.length > 0) continue;
    const time = fields.scheduledTime;
    // In the repeated autumn hour, a train's times still only go forward.
    at = time.at < at ? (time.otherReading ?? time.at) : time.at;
    const extras = readFields(RowExtras, row, { path, errors, warnings, near: at });
    rows.push(Object.assign(fields, extras, { scheduledTime: isoTime(at) }));
  }
  return rows;
}
