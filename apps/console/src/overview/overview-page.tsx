import type { Overview } from '@kulkutie/api-types';
import type { ReactNode } from 'react';
import { useRead } from '../api/use-read';
import { ConflictFeed, RejectionFeed, TrackChangeFeed } from '../feeds/feeds';
import { Link } from '../navigation/link';
import { paths } from '../navigation/paths';
import { MINUTE, SECOND } from '../time/helsinki';
import { useAsOf, useMoment } from '../time/moment';
import { Ago } from '../time/when';
import { Badge } from '../ui/badge';
import { Empty, Loaded } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { Table } from '../ui/table';
import { numberOf } from '../ui/wording';
import { Pipeline } from './pipeline';
import { RoutesBeingSet } from './routes-being-set';
import './overview.css';

const QUIET_AFTER = 10 * MINUTE;

export function OverviewPage(): ReactNode {
  const [read, asOf] = [useRead('/overview', {}), useAsOf()];
  const all = (to: string, what: string): ReactNode => <Link to={to}>All {what}</Link>;
  const parties = read.answer && (
    <>
      <ClientSystems systems={read.answer.clientSystems} />
      <Destinations overview={read.answer} />
    </>
  );
  return (
    <Page
      title="Overview"
      aside={asOf && <span>The log keeps no rates or lag, so the pipeline is live only</span>}
    >
      {asOf ? (
        <div className="columns two">{parties}</div>
      ) : (
        <div className="columns wide-narrow">
          <div className="stack">
            <Pipeline />
            <RoutesBeingSet />
          </div>
          <div className="stack">{parties}</div>
        </div>
      )}
      <Loaded read={read}>
        {({ trackChanges, conflicts, rejections }) => (
          <div className="columns three">
            <Panel title="Track changes" aside={all('/track-changes', 'track changes')}>
              <TrackChangeFeed changes={trackChanges.slice(0, 8)} />
            </Panel>
            <Panel title="Conflicts" aside={all('/conflicts', 'conflicts')}>
              <ConflictFeed conflicts={conflicts.slice(0, 6)} />
            </Panel>
            <Panel title="Rejections" aside={all('/rejections', 'rejections')}>
              <RejectionFeed rejections={rejections.slice(0, 6)} />
            </Panel>
          </div>
        )}
      </Loaded>
    </Page>
  );
}

function ClientSystems({ systems }: { systems: Overview['clientSystems'] }): ReactNode {
  const moment = useMoment(10 * SECOND);
  return (
    <Panel title="CTC systems">
      {systems.length === 0 ? (
        <Empty title="No route set has come yet">
          Send one with <code>kulkutie send routeset FILE</code>, or start with <code>--demo</code> to see
          simulated traffic.
        </Empty>
      ) : (
        <Table label="When each CTC system last spoke" columns={['System', 'State', '#Last spoke']}>
          {systems.map(({ name, lastAt, eventId }) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              <td>
                {moment - Date.parse(lastAt) > QUIET_AFTER ? (
                  <Badge tone="warn">Quiet</Badge>
                ) : (
                  <Badge tone="good">Speaking</Badge>
                )}
              </td>
              <td className="number">
                <Link to={paths.event(eventId)}>
                  <Ago time={lastAt} />
                </Link>
              </td>
            </tr>
          ))}
        </Table>
      )}
    </Panel>
  );
}

function Destinations({ overview }: { overview: Overview }): ReactNode {
  const { destinations, rulesVersion } = overview;
  return (
    <Panel title="Destinations" aside={rulesVersion && <span>Rules version {rulesVersion}</span>}>
      <Table
        label="What each destination has been sent"
        columns={['Name', '#Delivered', '#Skipped', '#Last']}
      >
        {destinations.map(({ name, delivered, skipped, lastAt }) => (
          <tr key={name}>
            <th scope="row">{name}</th>
            <td className="number">{numberOf(delivered)}</td>
            <td className="number">{skipped > 0 ? <Badge tone="bad">{numberOf(skipped)}</Badge> : 0}</td>
            <td className="number">{lastAt ? <Ago time={lastAt} /> : '–'}</td>
          </tr>
        ))}
      </Table>
    </Panel>
  );
}
