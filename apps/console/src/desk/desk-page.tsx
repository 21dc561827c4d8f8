import type { Parties } from '@kulkutie/api-types';
import type { ReactNode } from 'react';
import { type Read, useRead } from '../api/use-read';
import { MINUTE, SECOND } from '../time/helsinki';
import { useAsOf, useMoment } from '../time/moment';
import { Empty, Loaded } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { countOf } from '../ui/wording';
import { WhyActionsAreOff } from './actions';
import { acknowledgedItems, hitItems } from './hit-items';
import { ItemList } from './item';
import { OverrideAnyTrain } from './override';
import { overrideItems } from './override-items';
import { partyItems } from './party-items';
import { pausedItems, Senders } from './senders';

export function DeskPage(): ReactNode {
  const aside = (
    <div className="buttons">
      <WhyActionsAreOff />
      <OverrideAnyTrain />
    </div>
  );
  return (
    <Page title="Desk" aside={aside}>
      {useAsOf() ? <Desk /> : <LiveDesk />}
    </Page>
  );
}

function LiveDesk(): ReactNode {
  return <Desk parties={useRead('/status/parties', {}, 2 * SECOND)} />;
}

function Desk({ parties }: { parties?: Read<Parties> }): ReactNode {
  const [hits, overrides, now] = [useRead('/hits', {}), useRead('/overrides', {}), useMoment(MINUTE)];
  const items = [
    ...(parties?.answer ? [...partyItems(parties.answer, now), ...pausedItems(parties.answer)] : []),
    ...(overrides.answer ? overrideItems(overrides.answer) : []),
    ...(hits.answer ? hitItems(hits.answer) : []),
  ];
  // An empty list is good news only if all of it was read.
  const lacking = [hits, overrides, parties].find((read) => read && (read.error ?? !read.answer));
  const acknowledged = hits.answer ? acknowledgedItems(hits.answer) : [];
  return (
    <div className="columns wide-narrow">
      <Panel title="Needs a person" aside={<span>{countOf(items.length, 'item')}</span>}>
        {lacking && <Loaded<unknown> read={lacking}>{() => undefined}</Loaded>}
        {!lacking && items.length === 0 && <Empty title="Nothing needs a person" />}
        <ItemList items={items} />
        {hits.answer?.more && (
          <p className="note">Older conflicts and impacts appear as these are acknowledged.</p>
        )}
        {!parties && <p className="note">Senders, CTC systems and subscribers are live only.</p>}
      </Panel>
      <div className="stack">
        {parties?.answer && <Senders parties={parties.answer} />}
        {acknowledged.length > 0 && (
          <Panel title="Acknowledged lately">
            <ItemList items={acknowledged} />
          </Panel>
        )}
      </div>
    </div>
  );
}
