import { validateSync } from 'class-validator';
import {
  type Checked,
  type Fault,
  fault,
  faultsOf,
  isRecord,
  pathOf,
  quote,
  TRUE_OR_FALSE,
  valid,
  withoutAbsent,
} from '@kulkutie/faults';
import { registerWarnings, type StationRegister } from '@kulkutie/stations';
import { DATE_TIME, DAY, STATION_CODE, TRACK_NAME, TRAIN_NUMBER, UIC_CODE } from '@kulkutie/vocabulary';
import type { Timetable, TimetableRow } from './timetable';
import { ROW_TYPE, RowForm, ROWS, TimetableForm, VERSION, WORD } from './timetable-form';

/** Several times the longest real timetable, and small enough for one NATS message. */
const MAX_ROWS = 2000;

/** Checks one train of Digitraffic's `/trains`. */
export function checkTimetable(
  raw: Readonly<Record<string, unknown>>,
  stations: StationRegister,
): Checked<Timetable> {
  const form = new TimetableForm(raw);
  const rawRows = ROWS.read(form.timeTableRows) ?? [];
  if (rawRows.length > MAX_ROWS) {
    const complaint = `has ${rawRows.length} rows; the limit is ${MAX_ROWS}`;
    return { ok: false, errors: [fault('TOO_MANY_ROWS', 'timeTableRows', complaint)], warnings: [] };
  }
  const errors = [...faultsOf(validateSync(form)), ...rawRows.flatMap(faultsOfRow)];
  if (errors.length > 0) return { ok: false, errors, warnings: [] };

  const rows = normaliseRows(rawRows.filter(isRecord));
  const value = withoutAbsent<Timetable>({
    trainNumber: valid(TRAIN_NUMBER, form.trainNumber),
    departureDate: valid(DAY, form.departureDate),
    version: VERSION.read(form.version) ?? 0,
    // Digitraffic marks a train that was cancelled long before its day as deleted.
    cancelled: TRUE_OR_FALSE.read(form.cancelled) === true || TRUE_OR_FALSE.read(form.deleted) === true,
    trainType: WORD.read(form.trainType),
    trainCategory: WORD.read(form.trainCategory),
    commuterLineID: WORD.read(form.commuterLineID),
    timeTableRows: rows,
  });
  const mentions = rows.map((row, index) => ({
    code: row.stationShortCode,
    uicCode: row.stationUICCode,
    fields: () => ({
      code: `${rowPath(index)}.stationShortCode`,
      uicCode: `${rowPath(index)}.stationUICCode`,
    }),
  }));
  return { ok: true, value, warnings: registerWarnings(mentions, stations) };
}

function rowPath(index: number): string {
  return pathOf('timeTableRows', index);
}

function faultsOfRow(row: unknown, index: number): Fault[] {
  if (!isRecord(row)) return [fault('ERR1', rowPath(index), `is ${quote(row)}; it must be a row`)];
  return faultsOf(validateSync(new RowForm(row)), rowPath(index));
}

function normaliseRows(rows: readonly Readonly<Record<string, unknown>>[]): TimetableRow[] {
  let at = -Infinity;
  return rows.map((row) => {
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
    });
  });
}
