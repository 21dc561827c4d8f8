import type { CallRow } from '@kulkutie/api-types';
import { isLate } from '@kulkutie/calls';
import type { ReactNode } from 'react';
import { dayMarkOf, dateOf, MINUTE, minuteOf } from '../time/helsinki';

interface Props {
  row: CallRow;
  /** A time on another day than this gets a mark, such as `+1`. */
  day?: string;
}

export function isOffSchedule(row: CallRow): boolean {
  return isLate(row) || Date.parse(row.scheduledTime) - Date.parse(row.expectedTime) >= MINUTE;
}

/** The scheduled time, and beside it the actual or expected one if that is a minute or more away. */
export function RowTime({ row, day }: Props): ReactNode {
  const [scheduled, expected] = [row.scheduledTime, row.expectedTime].map((time) => {
    const mark = day && dayMarkOf(time, day);
    return (
      <>
        {minuteOf(time)}
        {mark && (
          <sup className="day-mark" title={dateOf(time)}>
            {mark}
          </sup>
        )}
      </>
    );
  });
  if (row.cancelled || !isOffSchedule(row)) return scheduled;
  const what = row.actualTime ? 'Actual time' : 'Estimate';
  return (
    <>
      {scheduled}{' '}
      <b className="expected" title={what}>
        <span className="unseen">{what}</span> <span aria-hidden>{row.actualTime ? '→' : '~'}</span>
        {row.delayUnknown ? '?' : expected}
      </b>
    </>
  );
}
