import { notificationNumber } from '@kulkutie/kinds';
import { useRead } from '../api/use-read';
import { cursorAfter, Pager } from '../navigation/pager';
import { useParameters } from '../navigation/parameters';
import { Loaded } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { ConflictFeed, TrackChangeFeed } from './feeds';
import type { ReactNode } from 'react';

const limit = 50;

export function TrackChangesPage(): ReactNode {
  const read = useRead('/track-changes', { limit, before: useParameters().get('before') ?? undefined });
  return (
    <Page title="Track changes">
      <div className="reading-width">
        <Panel title="Newest first">
          <Loaded read={read}>{(changes) => <TrackChangeFeed changes={changes} />}</Loaded>
          <Pager next={cursorAfter(read.answer ?? [], limit)} />
        </Panel>
      </div>
    </Page>
  );
}

export function ConflictsPage(): ReactNode {
  const parameters = useParameters();
  const [notification, before] = ['notification', 'before'].map((name) => parameters.get(name) ?? undefined);
  const read = useRead('/conflicts', { limit, notification, before });
  return (
    <Page title="Conflicts" aside={notification && <span>With {notificationNumber(notification)}</span>}>
      <div className="reading-width">
        <Panel title="Newest first">
          <Loaded read={read}>{(conflicts) => <ConflictFeed conflicts={conflicts} />}</Loaded>
          <Pager next={cursorAfter(read.answer ?? [], limit)} />
        </Panel>
      </div>
    </Page>
  );
}
