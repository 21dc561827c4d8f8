import type { ReactNode } from 'react';
import { BlindSpot } from '../overview/coverage';
import { SECOND } from '../time/helsinki';
import { Empty, Loaded } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { countOf } from '../ui/wording';
import { WhyActionsAreOff } from './actions';
import { ItemList } from './item';
import { OverrideAnyTrain } from './override';
import { Senders } from './senders';
import { useDesk } from './use-desk';

export function DeskPage(): ReactNode {
  const aside = (
    <div className="buttons">
      <WhyActionsAreOff />
      <OverrideAnyTrain />
    </div>
  );
  return (
    <Page title="Desk" aside={aside}>
      <BlindSpot />
      <Desk />
    </Page>
  );
}

function Desk(): ReactNode {
  const { items, seen: acknowledged, hits, parties, lacking } = useDesk(2 * SECOND);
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
