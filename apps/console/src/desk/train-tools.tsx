import type { TrainRun } from '@kulkutie/api-types';
import type { ReactNode } from 'react';
import { useAsOf } from '../time/moment';
import { Download } from './download';
import { OverrideOfRun } from './override';

export function TrainTools({ run }: { run: TrainRun }): ReactNode {
  const { departureDate, trainNumber } = run;
  const path = `/evidence/trains/${departureDate}/${encodeURIComponent(trainNumber)}`;
  const file = `evidence-${departureDate}-${trainNumber}`;
  const reach = useAsOf() ? ' (up to now)' : '';
  return (
    <div className="buttons">
      <OverrideOfRun run={run} />
      <Download label={`Evidence pack${reach}`} path={path} file={`${file}.json`} />
      <Download label={`Evidence to read${reach}`} path={`${path}?format=html`} file={`${file}.html`} />
    </div>
  );
}
