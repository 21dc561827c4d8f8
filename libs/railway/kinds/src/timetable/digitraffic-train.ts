import { isBlank, type Sent, withoutAbsent } from '@kulkutie/basics';
import type { AsSent, Timetable, TimetableRow } from './timetable';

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
export function asSentOf(sent: Sent, rows: readonly Sent[], train: Timetable): AsSent | undefined {
  const rowsWhere = (test: (row: Sent) => boolean): number[] | undefined => {
    const indexes = rows.map((row, index) => (test(row) ? index : -1)).filter((index) => index >= 0);
    return indexes.length > 0 ? indexes : undefined;
  };
  const asSent = withoutAbsent<AsSent>({
    emptyCommuterLineID: sent.commuterLineID === '' || undefined,
    onlyDeleted: (train.deleted && !train.cancelled) || undefined,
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
