import { isBlank, TRUE_OR_FALSE, withoutAbsent } from '@kulkutie/basics';
import type { AsSent, Timetable, TimetableRow } from './timetable';

type Fields = Readonly<Record<string, unknown>>;

export interface DigitrafficRow extends Omit<TimetableRow, 'commercialStop'> {
  readonly commercialStop?: boolean;
}

/** One train of Digitraffic's `/trains`. */
export interface DigitrafficTrain extends Omit<
  Timetable,
  'trainNumber' | 'timeTableRows' | 'asSent' | 'latest' | 'carriesPassengers'
> {
  /** Text only if it has letters. */
  readonly trainNumber: number | string;
  readonly timeTableRows: readonly DigitrafficRow[];
}

/** Undefined if normalising has hidden nothing. */
export function asSentOf(train: Fields, rows: readonly Fields[]): AsSent | undefined {
  const rowsWhere = (test: (row: Fields) => boolean): number[] | undefined => {
    const indexes = rows.flatMap((row, index) => (test(row) ? index : []));
    return indexes.length > 0 ? indexes : undefined;
  };
  const onlyDeleted = TRUE_OR_FALSE.read(train.deleted) && !TRUE_OR_FALSE.read(train.cancelled);
  const asSent = withoutAbsent<AsSent>({
    emptyCommuterLineID: train.commuterLineID === '' || undefined,
    onlyDeleted: onlyDeleted || undefined,
    emptyCommercialTrack: rowsWhere((row) => row.commercialTrack === ''),
    noCommercialStop: rowsWhere((row) => isBlank(row.commercialStop)),
  });
  return Object.keys(asSent).length > 0 ? asSent : undefined;
}

/** The train as Digitraffic gave it, field for field. */
export function toDigitrafficTrain(timetable: Timetable): DigitrafficTrain {
  const { trainNumber, asSent = {} } = timetable;
  const [emptyTrack, noStop] = [new Set(asSent.emptyCommercialTrack), new Set(asSent.noCommercialStop)];
  return withoutAbsent({
    ...timetable,
    trainNumber: /^\d+$/.test(trainNumber) ? Number(trainNumber) : trainNumber,
    cancelled: timetable.cancelled && !asSent.onlyDeleted,
    commuterLineID: asSent.emptyCommuterLineID ? '' : timetable.commuterLineID,
    timeTableRows: timetable.timeTableRows.map((row, index) =>
      withoutAbsent({
        ...row,
        commercialStop: noStop.has(index) ? undefined : row.commercialStop,
        commercialTrack: row.commercialTrack ?? (emptyTrack.has(index) ? '' : undefined),
      }),
    ),
    asSent: undefined,
    latest: undefined,
    carriesPassengers: undefined,
  });
}
