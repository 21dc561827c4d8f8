import type { Overview } from '@kulkutie/api-types';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useState } from 'react';
import { request } from '../api/request';
import { setParameters, useParameters } from '../navigation/parameters';
import { fullTimeOf, parseTime } from './helsinki';
import { isToCome } from './moment';

/** Read as of now, since a moment before the log's start knows nothing of it. */
export function LogStart({ asOf }: { asOf: string }): ReactNode {
  const { data } = useQuery({
    queryKey: ['log start'],
    queryFn: async () => (await (await request('/overview')).json()) as Overview,
  });
  if (!data) return null;
  const { firstTime, archivedUntil } = data;
  if (archivedUntil) return <p>The past up to {fullTimeOf(archivedUntil)} is archived.</p>;
  if (!firstTime) return <p>No message has come yet, so the past is empty.</p>;
  return (
    <p>
      {asOf < firstTime && <b>Nothing was known at this moment. </b>}The log begins on {fullTimeOf(firstTime)}
      .
    </p>
  );
}

/** Says why the address's `asOf` is not followed. */
export function RefusedMoment(): ReactNode {
  const written = useParameters().get('asOf');
  const at = parseTime(written ?? '');
  const [toCome, setToCome] = useState<number>();
  if (at !== undefined && at !== toCome && isToCome(at)) setToCome(at);
  // It leaves the address, or the page would turn past unasked when that time came.
  useEffect(() => {
    if (at !== undefined && at === toCome) setParameters({ asOf: undefined }, { replace: true });
  }, [at, toCome]);
  if (written !== null && at === undefined) {
    return (
      <p role="alert">
        The address has asOf “{written}”, which is no time, so this page shows the present. Write it as
        2025-02-10T08:15.
      </p>
    );
  }
  return toCome && <p role="alert">{fullTimeOf(toCome)} was yet to come, so this page shows the present.</p>;
}
