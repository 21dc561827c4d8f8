import { validateSync } from 'class-validator';
import {
  type Checked,
  DATE_TIME,
  DAY,
  type Fault,
  fault,
  faultsOf,
  hasAnyField,
  isRecord,
  passengerTrack,
  pathOf,
  quote,
  STATION_CODE,
  TRACK_NAME,
  TRAIN_NUMBER,
  TRUE_OR_FALSE,
  UIC_CODE,
  unwrapList,
  valid,
  withoutAbsent,
} from '@kulkutie/basics';
import { registerWarnings } from '../station/register-warnings';
import type { StationRegister } from '../station/station';
import { asSentOf } from './digitraffic-train';
import { rowExtrasOf, trainExtrasOf } from './extras';
import { lacksStationCodes, rowWithRestNames, withRestNames } from './graphql-form';
import { DEFAULT_PASSENGER_LISTS, isOnPassengerLists, type PassengerLists } from './passenger-trains';
import type { Timetable, TimetableRow } from './timetable';
import { ROW_TYPE, RowForm, ROWS, TimetableForm, VERSION, WORD } from './timetable-form';

/** Several times the longest real timetable, and small enough for one NATS message. */
const MAX_ROWS = 2000;

const ROW_FIELDS = new Set(['stationshortcode', 'station', 'type', 'scheduledtime']);

/** Checks one train of Digitraffic's `/trains`, or of its GraphQL. */
export function checkTimetable(
  sent: Readonly<Record<string, unknown>>,
  stations: StationRegister,
  lists: PassengerLists = DEFAULT_PASSENGER_LISTS,
): Checked<Timetable> {
  const raw = withRestNames(sent);
  const form = new TimetableForm({ ...raw, timeTableRows: rowsOf(raw.timeTableRows) });
  const rawRows = ROWS.read(form.timeTableRows) ?? [];
  if (lacksStationCodes(rawRows)) {
    const complaint =
      "is in the shape of Digitraffic's GraphQL, with no codes; ask for station { shortCode }";
    return { ok: false, errors: [fault('ERR1', 'timeTableRows', complaint)], warnings: [] };
  }
  if (rawRows.length > MAX_ROWS) {
    const complaint = `has ${rawRows.length} rows; the limit is ${MAX_ROWS}`;
    return { ok: false, errors: [fault('TOO_MANY_ROWS', 'timeTableRows', complaint)], warnings: [] };
  }
  const errors = [...faultsOf(validateSync(form)), ...rawRows.flatMap(faultsOfRow)];
  if (errors.length > 0) return { ok: false, errors, warnings: [] };

  const warnings: Fault[] = [];
  const sentRows = rawRows.filter(isRecord);
  const rows = normaliseRows(sentRows, warnings);
  const train = withoutAbsent<Timetable>({
    trainNumber: valid(TRAIN_NUMBER, form.trainNumber),
    departureDate: valid(DAY, form.departureDate),
    version: VERSION.read(form.version) ?? 0,
    // Digitraffic marks a train that was cancelled long before its day as deleted.
    cancelled: TRUE_OR_FALSE.read(form.cancelled) === true || TRUE_OR_FALSE.read(form.deleted) === true,
    trainType: WORD.read(form.trainType),
    trainCategory: WORD.read(form.trainCategory),
    commuterLineID: WORD.read(form.commuterLineID),
    ...trainExtrasOf(raw, { path: '', near: -Infinity, warnings }),
    timeTableRows: rows,
    asSent: asSentOf(raw, sentRows),
  });
  const value = { ...train, carriesPassengers: isOnPassengerLists(train, lists) };
  if (value.carriesPassengers) warnings.push(...trackWarnings(rows));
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

function faultsOfRow(row: unknown, index: number): Fault[] {
  if (!isRecord(row)) return [fault('ERR1', rowPath(index), `is ${quote(row)}; it must be a row`)];
  return faultsOf(validateSync(new RowForm(row)), rowPath(index));
}

function normaliseRows(
  rows: readonly Readonly<Record<string, unknown>>[],
  warnings: Fault[],
): TimetableRow[] {
  let at = -Infinity;
  return rows.map((row, index) => {
    const reading = valid(DATE_TIME, row.scheduledTime);
    // In the repeated autumn hour, a train's times still only go forward.
    at = reading.at < at ? (reading.otherReading ?? reading.at) : reading.at;
    return withoutAbsent<TimetableRow>({
      stationShortCode: valid(STATION_CODE, row.stationShortCode),
      stationUICCode: UIC_CODE.read(row.stationUICCode),
      type: valid(ROW_TYPE, row.type),
      scheduledTime: new Date(at).toISOString(),
      commercialStop: TRUE_OR_FALSE.read(row.commercialStop) ?? false,
      commercialTrack: TRACK_NAME.read(row.commercialTrack),
      cancelled: TRUE_OR_FALSE.read(row.cancelled) ?? false,
      ...rowExtrasOf(row, { path: rowPath(index), near: at, warnings }),
    });
  });
}
