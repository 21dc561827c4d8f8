import type { Overview } from '@kulkutie/api-types';
import type { ReactNode } from 'react';
import { useRead } from '../api/use-read';
import { useDesk } from '../desk/use-desk';
import { ConflictFeed, RejectionFeed, TrackChangeFeed } from '../feeds/feeds';
import { useStanding } from '../live/use-standing';
import { Link } from '../navigation/link';
import { paths } from '../navigation/paths';
import { SECOND } from '../time/helsinki';
import { useAsOf, useMoment } from '../time/moment';
import { Ago } from '../time/when';
import { Badge } from '../ui/badge';
import { Empty, Loaded } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { Table } from '../ui/table';
import { countOf, numberOf } from '../ui/wording';
import { BlindSpot, CoveragePanel } from './coverage';
import { Pipeline } from './pipeline';
import { RoutesBeingSet } from './routes-being-set';
import { speechOf, troublesOf } from './troubles';
import './overview.css';

const TONES = { Speaking: 'good', Quiet: 'warn', Unknown: 'plain' } as const;

export function OverviewPage(): ReactNode {
  const [read, asOf] = [useRead('/overview', {}), useAsOf()];
  const [{ services, problems }, now] = [useStanding(), useMoment(10 * SECOND)];
  const moment = asOf || (services && !read.error) ? now : undefined;
  const troubles = [...(asOf ? [] : problems), ...(read.answer ? troublesOf(read.answer, moment) : [])];
  const desk = useDesk();
  const waiting = desk.lacking ? 0 : desk.items.length;
  const all = (to: string, what: string): ReactNode => <Link to={to}>All {what}</Link>;
  const parties = read.answer && (
    <>
      <ClientSystems systems={read.answer.clientSystems} moment={moment} />
      <Destinations overview={read.answer} />
      <CoveragePanel />
    </>
  );
  return (
    <Page
      title="Overview"
      aside={asOf && <span>The log keeps no rates or lag, so the pipeline is live only</span>}
    >
      {troubles.length > 0 && (
        <ul className="callout warn" aria-label="What is wrong">
          {troubles.map((text) => (
            <li key={text}>{text}</li>
          ))}
        </ul>
      )}
      <BlindSpot />
      {waiting > 0 && (
        <p className="callout info">
          <Link to="/desk">The desk</Link> has {countOf(waiting, 'item')}.
        </p>
      )}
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

function ClientSystems({
  systems,
  moment,
}: {
  systems: Overview['clientSystems'];
  moment?: number;
}): ReactNode {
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
                <Badge tone={TONES[speechOf(lastAt, moment)]}>{speechOf(lastAt, moment)}</Badge>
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
