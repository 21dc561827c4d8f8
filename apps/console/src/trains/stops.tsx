import type { Call, CallRow, TrainRun } from '@kulkutie/api-types';
import type { ReactNode } from 'react';
import { useParameters } from '../navigation/parameters';
import { Switcher } from '../navigation/switcher';
import { StationLink } from '../stations/register';
import { Badge } from '../ui/badge';
import { Empty } from '../ui/loaded';
import { Panel } from '../ui/page';
import { Table } from '../ui/table';
import { basisOf, hasTwoTracks } from './reading';
import { RowTime } from './row-time';
import { Track } from './track';

const rowsOf = ({ arrival, departure }: Call): CallRow[] => [arrival, departure].filter((row) => !!row);
const isStop = (call: Call): boolean => rowsOf(call).some((row) => row.commercialStop);

export function Stops({ run }: { run: TrainRun }): ReactNode {
  // A freight train has no stops for passengers.
  const showsAll = useParameters().get('calls') === 'all' || !run.calls.some(isStop);
  if (run.calls.length === 0) {
    return (
      <Panel title="Stops">
        <Empty title="No timetable has come for this run">
          Its routes are judged when one comes. Send it with <code>kulkutie send timetable FILE</code>.
        </Empty>
      </Panel>
    );
  }
  return (
    <Panel title="Stops" aside={<Switcher parameter="calls" usual="Stops" value="all" other="Passes too" />}>
      <Table label="Timetable" columns={['Station', 'Arrives', 'Departs', '#Track']}>
        {run.calls.map(
          (call) =>
            (showsAll || isStop(call)) && <Stop key={call.callId} call={call} day={run.departureDate} />,
        )}
      </Table>
    </Panel>
  );
}

function Stop({ call, day }: { call: Call; day: string }): ReactNode {
  const { arrival, departure } = call;
  const rows = rowsOf(call);
  const running = rows.filter((row) => !row.cancelled);
  return (
    <tr className={isStop(call) ? 'stop' : 'stop passes'}>
      <th scope="row">
        <StationLink code={call.stationCode} /> {running.length === 0 && <Badge tone="bad">Cancelled</Badge>}
        {running.length > 0 && departure?.cancelled && <Badge tone="warn">Ends here</Badge>}
        {running.length > 0 && arrival?.cancelled && <Badge tone="warn">Starts here</Badge>}
      </th>
      <td>{arrival && <RowTime row={arrival} day={day} />}</td>
      <td>{departure && <RowTime row={departure} day={day} />}</td>
      <td className="number">
        {arrival && departure && hasTwoTracks(call) ? (
          <>
            <small>in</small> <Track row={arrival} /> <small>out</small> <Track row={departure} />
          </>
        ) : (
          rows[0] && <Track row={rows[0]} />
        )}
        {[...new Set(running.filter((row) => row.changed || row.certainty !== 'PLANNED').map(basisOf))].map(
          (basis) => (
            <small key={basis} className="track-basis">
              {basis}
            </small>
          ),
        )}
      </td>
    </tr>
  );
}
