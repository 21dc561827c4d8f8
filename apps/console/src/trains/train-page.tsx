import type { TrainRun } from '@kulkutie/api-types';
import type { ReactNode } from 'react';
import { useRead } from '../api/use-read';
import { TrainTools } from '../desk/train-tools';
import { AuditTimeline } from '../events/timeline';
import { ConflictFeed, TrackChangeFeed } from '../feeds/feeds';
import { Link } from '../navigation/link';
import { useParameters } from '../navigation/parameters';
import { paths } from '../navigation/paths';
import { Switcher } from '../navigation/switcher';
import { useStationName } from '../stations/register';
import { nameOfDay } from '../time/helsinki';
import { When } from '../time/when';
import { Badge } from '../ui/badge';
import { Empty, Loaded } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { RouteStrip, RouteType } from './route-strip';
import { Stops } from './stops';
import { nameOfTrack } from './track';
import { nameOfTrain } from './train-name';

interface Props {
  date: string;
  train: string;
}

export function TrainPage({ date, train }: Props): ReactNode {
  const read = useRead('/train-runs/{date}/{train}', { date, train });
  const stationName = useStationName();
  const run = read.answer;
  const aside = run && (
    <>
      <span>
        {run.origin && run.terminus && `${stationName(run.origin)} → ${stationName(run.terminus)} · `}
        {nameOfDay(run.departureDate)}
      </span>
      {run.cancelled && <Badge tone="bad">Cancelled</Badge>}
      <TrainTools run={run} />
    </>
  );
  return (
    <Page title={run ? nameOfTrain(run) : `Train ${train}`} aside={aside}>
      <Loaded read={read} whenMissing="Search for its number to see the days on which it is known.">
        {(answer) => (
          <>
            <div className="columns narrow-wide">
              <div className="stack">
                <Stops run={answer} />
                <Panel title="Track changes">
                  <TrackChangeFeed changes={answer.trackChanges} />
                </Panel>
                {answer.conflicts.length > 0 && (
                  <Panel title="Conflicts">
                    <ConflictFeed conflicts={answer.conflicts} />
                  </Panel>
                )}
              </div>
              <Routes run={answer} />
            </div>
            <Audit date={date} train={train} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

// A long run has hundreds of routes, and the latest are the ones that someone on call looks for.
const LATEST_ROUTES = 8;

function Routes({ run }: { run: TrainRun }): ReactNode {
  const showsAll = useParameters().get('routes') === 'all';
  const { length } = run.routeSets;
  const choice = (
    <Switcher parameter="routes" usual={`Latest ${LATEST_ROUTES}`} value="all" other={`All ${length}`} />
  );
  return (
    <Panel title="Routes" aside={length > LATEST_ROUTES && choice}>
      {length === 0 && (
        <Empty title="No route has been set">Each appears here as its CTC system reports it.</Empty>
      )}
      <ul className="rows">
        {run.routeSets.slice(showsAll ? 0 : -LATEST_ROUTES).map((route) => (
          <li key={route.id}>
            <div className="route-head">
              <When time={route.timeStamp} />
              <RouteType type={route.routeType} />
              <Link to={paths.event(route.id)}>
                {route.clientSystem} {route.messageId}
              </Link>
              {run.trackChanges
                .filter(({ causedBy }) => causedBy === route.id)
                .map(({ id, stationCode, track, change }) => (
                  <Badge key={id} tone="warn">
                    {stationCode} track {nameOfTrack(track)} {change.toLowerCase()}
                  </Badge>
                ))}
            </div>
            <RouteStrip
              route={route}
              conflicts={run.conflicts.filter(({ causedBy }) => causedBy === route.id)}
            />
          </li>
        ))}
      </ul>
    </Panel>
  );
}

function Audit({ date, train }: Props): ReactNode {
  const after = useParameters().get('after') ?? undefined;
  return <AuditTimeline read={useRead('/audit/trains/{date}/{train}', { date, train, after, limit: 200 })} />;
}
