import { notificationNumber } from '@kulkutie/kinds';
import { usePage } from '../api/use-page';
import { Pager } from '../navigation/pager';
import { useParameters } from '../navigation/parameters';
import { BlindSpot } from '../overview/coverage';
import { Loaded } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { ConflictFeed, TrackChangeFeed } from './feeds';
import type { ReactNode } from 'react';

const SIZE = 50;

const newestFirst = (list: ReactNode, next: string | undefined): ReactNode => (
  <div className="reading-width">
    <Panel title="Newest first">
      {list}
      <Pager next={next} />
    </Panel>
  </div>
);

export function TrackChangesPage(): ReactNode {
  const read = usePage('/track-changes', {}, SIZE);
  const list = <Loaded read={read}>{(changes) => <TrackChangeFeed changes={changes} />}</Loaded>;
  return <Page title="Track changes">{newestFirst(list, read.next)}</Page>;
}

export function ConflictsPage(): ReactNode {
  const notification = useParameters().get('notification') ?? undefined;
  const read = usePage('/conflicts', { notification }, SIZE);
  const list = <Loaded read={read}>{(conflicts) => <ConflictFeed conflicts={conflicts} />}</Loaded>;
  return (
    <Page title="Conflicts" aside={notification && <span>With {notificationNumber(notification)}</span>}>
      <BlindSpot />
      {newestFirst(list, read.next)}
    </Page>
  );
}
