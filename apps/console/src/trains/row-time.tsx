import type { CallRow } from '@kulkutie/api-types';
import type { ReactNode } from 'react';
import { minuteOf } from '../time/helsinki';

/** The scheduled time, and beside it the actual or expected one if that is another minute. */
export function RowTime({ row }: { row: CallRow }): ReactNode {
  const [scheduled, expected] = [row.scheduledTime, row.expectedTime].map(minuteOf);
  if (row.cancelled || expected === scheduled) return scheduled;
  const what = row.actualTime ? 'Actual time' : 'Estimate';
  return (
    <>
      {scheduled}{' '}
      <b className="expected" title={what}>
        <span className="unseen">{what}</span> <span aria-hidden>{row.actualTime ? '→' : '~'}</span>
        {expected}
      </b>
    </>
  );
}
