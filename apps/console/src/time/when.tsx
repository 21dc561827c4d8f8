import type { ReactNode } from 'react';
import { useNow } from './clock';
import { durationOf, fullTimeOf, HOUR, shortTimeOf } from './helsinki';
import { useAsOf, useMoment } from './moment';

export function When({ time }: { time: string }): ReactNode {
  return (
    <time dateTime={time} title={fullTimeOf(time)}>
      {shortTimeOf(time, useMoment(HOUR))}
    </time>
  );
}

export function Ago({ time }: { time: string }): ReactNode {
  const [asOf, now] = [useAsOf(), useNow()];
  return (
    <time dateTime={time} title={fullTimeOf(time)}>
      {durationOf((asOf ? Date.parse(asOf) : now) - Date.parse(time))} {asOf ? 'before' : 'ago'}
    </time>
  );
}
