import type { NotificationList } from '@kulkutie/api-types';
import { LIMITATIONS, notificationNumber, TRACK_WORK_STATES } from '@kulkutie/kinds';
import { useRead } from '../api/use-read';
import { MapPanel } from '../map/railway-map';
import { ChoiceFilter, TextFilter } from '../navigation/filters';
import { Link } from '../navigation/link';
import { Pager } from '../navigation/pager';
import { useParameters } from '../navigation/parameters';
import { paths } from '../navigation/paths';
import { MINUTE } from '../time/helsinki';
import { When } from '../time/when';
import { Empty, Loaded } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { Table } from '../ui/table';
import { countOf, wordsOf } from '../ui/wording';
import { placesOf, State, typeOf, Unplaced } from './labels';
import type { ReactNode } from 'react';
import './notification.css';

const optionsOf = (values: readonly string[]): [string, string][] =>
  values.map((each) => [each, wordsOf(each)]);

const KINDS = [
  ['', 'Both'],
  ['trackwork', 'Track work'],
  ['restriction', 'Restrictions'],
] as const;
const STATES = [['', 'Not ended'], ['any', 'Any'], ...optionsOf(TRACK_WORK_STATES)] as const;
const NOT_ENDED = 'SENT,ACTIVE,PASSIVE';
const TYPES = [['', 'Any'], ...optionsOf(LIMITATIONS)] as const;

export function NotificationsPage(): ReactNode {
  const parameters = useParameters();
  const [kind, state, before, q, limitation] = ['kind', 'state', 'before', 'q', 'type'].map(
    (name) => parameters.get(name) ?? undefined,
  );
  const read = useRead(
    '/notifications',
    {
      kind,
      state: state === 'any' ? undefined : (state ?? NOT_ENDED),
      ended: state === undefined ? false : undefined,
      q,
      limitation,
      before,
    },
    MINUTE,
  );
  return (
    <Page title="Notifications">
      <div className="filters">
        <TextFilter parameter="q" label="Number, place, element or text" />
        <ChoiceFilter parameter="kind" label="Kind" options={KINDS} />
        <ChoiceFilter parameter="state" label="State" options={STATES} />
        <ChoiceFilter parameter="type" label="Restriction type" options={TYPES} />
      </div>
      <Loaded read={read}>{(list) => <ListAndMap list={list} />}</Loaded>
    </Page>
  );
}

function ListAndMap({ list: { notifications, names, next } }: { list: NotificationList }): ReactNode {
  const parameters = useParameters();
  const shown = notifications.map(({ notification }) => notification);
  const isFiltered = ['q', 'kind', 'state', 'type'].some((name) => (parameters.get(name) ?? 'any') !== 'any');
  return (
    <div className="columns wide-narrow">
      <Panel
        title={countOf(shown.length, 'notification')}
        aside={next && <span>There are older ones too</span>}
      >
        {shown.length === 0 && isFiltered && (
          <Empty title="None matches">
            <Link to="/notifications?state=any">Clear the filters</Link>
          </Empty>
        )}
        {shown.length === 0 && !isFiltered && (
          <Empty title="No notifications">
            {!parameters.has('state') && (
              <>
                <Link to="/notifications?state=any">Show the ended ones too.</Link>{' '}
              </>
            )}
            Send one with <code>kulkutie send trackwork FILE</code>.
          </Empty>
        )}
        {shown.length > 0 && (
          <div className="notification-list">
            <Table label="Notifications" columns={['Number', 'State', 'What', 'Where', '#Modified']}>
              {notifications.map(({ notification: each, unplaced }) => (
                <tr key={each.id}>
                  <th scope="row">
                    <Link to={paths.notification(each.id)}>{notificationNumber(each.id)}</Link>{' '}
                    <small>v{each.version}</small>
                  </th>
                  <td>
                    <State of={each} isLatest /> <Unplaced ids={unplaced} />
                  </td>
                  <td className="wraps">
                    {typeOf(each)} <small className="two-lines">{each.description}</small>
                  </td>
                  <td className="wraps">{placesOf(each, names)}</td>
                  <td className="number">
                    <When time={each.modified} />
                  </td>
                </tr>
              ))}
            </Table>
          </div>
        )}
        <Pager next={next} />
      </Panel>
      <div className="stays-in-view">
        <MapPanel notifications={shown} height={620} />
      </div>
    </div>
  );
}
