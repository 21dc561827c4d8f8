import type { NotificationHistory, NotificationVersion } from '@kulkutie/api-types';
import { isTrackWork, type Notification, notificationNumber, shortElementId } from '@kulkutie/kinds';
import { useRead } from '../api/use-read';
import { ConflictFeed } from '../feeds/feeds';
import { MapPanel } from '../map/railway-map';
import { Link, ViewLink } from '../navigation/link';
import { useParameters, withParameters } from '../navigation/parameters';
import { paths } from '../navigation/paths';
import { fullTimeOf, MINUTE } from '../time/helsinki';
import { When } from '../time/when';
import { Facts } from '../ui/facts';
import { Loaded } from '../ui/loaded';
import { countOf } from '../ui/wording';
import { Page, Panel } from '../ui/page';
import { Table } from '../ui/table';
import { ImpactList } from './impact';
import { placesOf, State, typeOf, Unplaced } from './labels';
import { Tree } from './tree';
import { VersionDifference } from './version-difference';
import type { ReactNode } from 'react';
import './notification.css';

const LATEST_CONFLICTS = 6;

const numbered = (
  versions: readonly NotificationVersion[],
  number: string | null,
): Notification | undefined =>
  versions.find(({ notification }) => String(notification.version) === number)?.notification;

export function NotificationPage({ id }: { id: string }): ReactNode {
  const read = useRead('/notifications/{id}', { id }, MINUTE);
  const versions = read.answer?.versions ?? [];
  const latest = versions.at(-1)?.notification;
  const asked = useParameters().get('version');
  const shown = asked === null ? latest : numbered(versions, asked);
  const unplaced = versions.find(({ notification }) => notification === shown)?.unplaced ?? [];
  const aside = shown && (
    <>
      <State of={shown} isLatest={shown === latest} />
      <Unplaced ids={unplaced} />
      <span>
        {typeOf(shown)} · version {shown.version}
      </span>
    </>
  );
  return (
    <Page title={shown ? notificationNumber(shown.id) : id} aside={aside}>
      {shown !== latest && (
        <p className="callout warn">
          {shown ? 'This is an earlier version.' : `It has no version ${asked}.`}{' '}
          <ViewLink set={{ version: undefined, compare: undefined }}>Show the latest</ViewLink>
        </p>
      )}
      {unplaced.length > 0 && (
        <p className="callout warn">
          The element register cannot place {countOf(unplaced.length, 'ID')} of it, such as{' '}
          {shortElementId(unplaced[0] ?? '')}, so a conflict with it can go unnoticed.
        </p>
      )}
      <Loaded
        read={read}
        whenMissing="Check the number: track work starts with RT, and a restriction with LR."
      >
        {(history) => shown && <Details history={history} shown={shown} />}
      </Loaded>
    </Page>
  );
}

function Details({ history, shown }: { history: NotificationHistory; shown: Notification }): ReactNode {
  const { versions, names, conflicts } = history;
  const parameters = useParameters();
  const other =
    numbered(versions, parameters.get('compare')) ??
    versions.findLast(({ notification }) => notification.version < shown.version)?.notification;
  const [before, after] = other && other.version > shown.version ? [shown, other] : [other, shown];
  return (
    <div className="columns wide-narrow">
      <div className="stack">
        <Panel title="What and where">
          <div className="padded stack">
            {shown.description && <p className="description">{shown.description}</p>}
            <Facts of={{ Where: placesOf(shown, names), ...factsOf(shown) }} />
            <Tree of={shown} names={names} />
          </div>
        </Panel>
        <Impact id={history.id} />
        <Panel title="Versions">
          <Versions versions={versions} shown={shown} other={other} />
        </Panel>
        {before && (
          <Panel title={`From version ${before.version} to ${after.version}`}>
            <VersionDifference before={before} after={after} names={names} />
          </Panel>
        )}
      </div>
      <div className="stack">
        <MapPanel notifications={[shown]} height={440} />
        <Panel
          title="Routes set through it"
          aside={
            conflicts.length > LATEST_CONFLICTS && (
              <Link to={withParameters('/conflicts', { notification: history.id })}>All</Link>
            )
          }
        >
          <ConflictFeed conflicts={conflicts.slice(0, LATEST_CONFLICTS)} />
        </Panel>
      </div>
    </div>
  );
}

function Impact({ id }: { id: string }): ReactNode {
  const read = useRead('/notifications/{id}/impact', { id }, MINUTE / 4);
  return (
    <Panel title="What it hits" aside={<span>By its latest version</span>}>
      <Loaded read={read}>{(impact) => <ImpactList impact={impact} canMove />}</Loaded>
    </Panel>
  );
}

function factsOf(notification: Notification): Record<string, ReactNode> {
  const { organization, created, id } = notification;
  const shared = { Organisation: organization, Created: fullTimeOf(created), ID: <code>{id}</code> };
  if (isTrackWork(notification)) {
    const plans = [
      notification.trafficSafetyPlan && 'traffic safety',
      notification.speedLimitPlan && 'speed limit',
      notification.speedLimitRemovalPlan && 'speed limit removal',
      notification.electricitySafetyPlan && 'electrical safety',
      notification.personInChargePlan && 'person in charge',
    ];
    return { ...shared, Plans: plans.filter(Boolean).join(', ') };
  }
  const { startDate, endDate, finished, axleWeightMax, trackWorkNotificationId: work } = notification;
  return {
    From: fullTimeOf(startDate),
    Until: endDate ? fullTimeOf(endDate) : 'further notice',
    Finished: finished && fullTimeOf(finished),
    'Axle weight at most': axleWeightMax,
    'Track work': work && <Link to={paths.notification(work)}>{notificationNumber(work)}</Link>,
    Name: notification.limitationName,
    More: notification.additionalInformation,
    ...shared,
  };
}

function Versions(props: {
  versions: readonly NotificationVersion[];
  shown: Notification;
  other: Notification | undefined;
}): ReactNode {
  const { versions, shown, other } = props;
  return (
    <Table label="Every version" columns={['Version', 'State', 'Modified', 'Received', '#Compare']}>
      {versions.toReversed().map(({ notification: each, eventId, time }) => (
        <tr key={eventId} className={each === shown ? 'is-chosen' : undefined}>
          <th scope="row">
            <ViewLink set={{ version: each.version, compare: undefined }} aria-current={each === shown}>
              v{each.version}
            </ViewLink>
          </th>
          <td>
            <State of={each} />
          </td>
          <td>
            <When time={each.modified} />
          </td>
          <td>
            <Link to={paths.event(eventId)}>
              <When time={time} />
            </Link>
          </td>
          <td className="number">
            {each === shown && 'shown'}
            {each !== shown && each === other && 'compared'}
            {each !== shown && each !== other && (
              <ViewLink
                set={{ compare: each.version }}
                aria-label={`Compare ${each.version} with ${shown.version}`}
              >
                Compare
              </ViewLink>
            )}
          </td>
        </tr>
      ))}
    </Table>
  );
}
