import { notificationNumber } from '@kulkutie/kinds';
import { useRead } from '../api/use-read';
import { pageOf } from '../navigation/page-of';
import { Pager } from '../navigation/pager';
import { useParameters } from '../navigation/parameters';
import { Loaded } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { ConflictFeed, TrackChangeFeed } from './feeds';
import type { ReactNode } from 'react';

const SIZE = 50;
const limit = SIZE + 1;

export function TrackChangesPage(): ReactNode {
  const read = useRead('/track-changes', { limit, before: useParameters().get('before') ?? undefined });
  const { items, next } = pageOf(read.answer, SIZE);
  return (
    <Page title="Track changes">
      <div className="reading-width">
        <Panel title="Newest first">
          <Loaded read={read}>{() => <TrackChangeFeed changes={items} />}</Loaded>
          <Pager next={next} />
        </Panel>
      </div>
    </Page>
  );
}

export function ConflictsPage(): ReactNode {
  const parameters = useParameters();
  const [notification, before] = ['notification', 'before'].map((name) => parameters.get(name) ?? undefined);
  const read = useRead('/conflicts', { limit, notification, before });
  const { items, next } = pageOf(read.answer, SIZE);
  return (
    <Page title="Conflicts" aside={notification && <span>With {notificationNumber(notification)}</span>}>
      <div className="reading-width">
        <Panel title="Newest first">
          <Loaded read={read}>{() => <ConflictFeed conflicts={items} />}</Loaded>
          <Pager next={next} />
        </Panel>
      </div>
    </Page>
  );
}
