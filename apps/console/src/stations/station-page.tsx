import type { StationBoard } from '@kulkutie/api-types';
import { normaliseStationCode } from '@kulkutie/basics';
import { useRead } from '../api/use-read';
import { TrackChangeFeed } from '../feeds/feeds';
import { ViewLink } from '../navigation/link';
import { useParameters } from '../navigation/parameters';
import { Switcher } from '../navigation/switcher';
import { fullTimeOf, HOUR, MINUTE, parseTime } from '../time/helsinki';
import { useAsOf } from '../time/moment';
import { Badge } from '../ui/badge';
import { Empty, Loaded } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { Display } from './display';
import { useStationName, useStations } from './register';
import { TrackChart } from './track-chart';
import type { ReactNode } from 'react';
import './station.css';

const iso = (at: number): string => new Date(at).toISOString();

export function StationPage(props: { code: string }): ReactNode {
  const station = normaliseStationCode(props.code);
  const name = useStationName()(station);
  const asOf = useAsOf();
  // `from` picks a part of the timetable. `asOf` picks what was known of it.
  const from = parseTime(useParameters().get('from') ?? '');
  const period = from === undefined ? {} : { from: iso(from), to: iso(from + 3 * HOUR) };
  const board = useRead('/stations/{station}/board', { station, ...period });
  const changes = useRead('/track-changes', { station, limit: 14 });
  return (
    <Page
      title={name}
      aside={
        <>
          {name !== station && <Badge>{station}</Badge>}
          <a href={`/screen/${encodeURIComponent(station)}`}>Passenger display{asOf && ' (live)'}</a>
          <Switcher parameter="show" usual="Departures" value="arrivals" other="Arrivals" />
        </>
      }
    >
      {from !== undefined && (
        <p className="callout info">
          These are the calls from {fullTimeOf(from)}.{' '}
          <ViewLink set={{ from: undefined }}>Show the next calls</ViewLink>
        </p>
      )}
      <Loaded read={board} whenMissing="Check the code, or search for the station by its name.">
        {(answer) => (
          <>
            <div className="columns wide-narrow">
              {answer.calls.length > 0 ? <Display board={answer} from={from} /> : <NoCalls board={answer} />}
              <Panel title="Latest track changes here">
                <Loaded read={changes}>{(latest) => <TrackChangeFeed changes={latest} />}</Loaded>
              </Panel>
            </div>
            {answer.calls.length > 0 && (
              <Panel title="Which train has which track">
                <TrackChart board={answer} />
              </Panel>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function NoCalls({ board: { stationCode, nearestCall } }: { board: StationBoard }): ReactNode {
  if (!useStations().has(stationCode) && !nearestCall) {
    return (
      <Panel title="Calls">
        <Empty title={`The station ${stationCode} is unknown`}>
          It is not in the station register, and no timetable stops there. Check the code, or search by name.
        </Empty>
      </Panel>
    );
  }
  return (
    <Panel title="Calls">
      <Empty title="No train calls here in these three hours">
        {nearestCall ? (
          <ViewLink set={{ from: iso(Date.parse(nearestCall) - 15 * MINUTE) }}>
            Show the nearest call, on {fullTimeOf(nearestCall)}
          </ViewLink>
        ) : (
          <>
            No passenger train’s timetable stops here. Send one with <code>kulkutie send timetable FILE</code>
            .
          </>
        )}
      </Empty>
    </Panel>
  );
}
