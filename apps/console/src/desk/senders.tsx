import type { Parties } from '@kulkutie/api-types';
import type { ReactNode } from 'react';
import { Badge } from '../ui/badge';
import { Empty } from '../ui/loaded';
import { Panel } from '../ui/page';
import { countOf } from '../ui/wording';
import { ActionButton } from './actions';
import type { Action } from './confirmation';
import type { Item } from './item';
import { act } from './send';

const PAUSE = {
  verb: 'Pause',
  method: 'PUT',
  state: 'paused',
  effect: 'Its messages wait in the queue, and none is lost. Until you resume it, they change no screen.',
};
const RESUME = {
  verb: 'Resume',
  method: 'DELETE',
  state: 'resumed',
  effect: 'The messages that have waited go through, in their order.',
};

function PauseButton({ sender: { name, pausedSince } }: { sender: Parties['senders'][number] }): ReactNode {
  const { verb, method, state, effect } = pausedSince ? RESUME : PAUSE;
  const action: Action = {
    question: `${verb} the sender ${name}?`,
    body: <p>{effect}</p>,
    confirm: verb,
    async run() {
      await act(method, `/senders/${encodeURIComponent(name)}/pause`);
      return `The sender ${name} is ${state}.`;
    },
  };
  return <ActionButton label={verb} of={name} action={action} />;
}

export function pausedItems({ senders }: Parties): Item[] {
  return senders
    .filter(({ pausedSince }) => pausedSince)
    .map((sender) => ({
      key: `Paused ${sender.name}`,
      tone: 'warn',
      label: 'Paused',
      what: `The sender ${sender.name} is paused, with ${countOf(sender.waiting, 'payload')} waiting.`,
      since: sender.pausedSince,
      buttons: <PauseButton sender={sender} />,
    }));
}

export function Senders({ parties: { senders, problems } }: { parties: Parties }): ReactNode {
  return (
    <Panel title="Senders">
      {senders.length === 0 && (
        <Empty
          title={problems.length > 0 ? 'The senders are not known just now' : 'No sender has been heard'}
        />
      )}
      <ul className="rows">
        {senders.map((sender) => (
          <li key={sender.name} className="buttons">
            <b>{sender.name}</b>
            {sender.pausedSince && <Badge tone="warn">Paused</Badge>}
            <span className="buttons">
              <PauseButton sender={sender} />
            </span>
          </li>
        ))}
      </ul>
    </Panel>
  );
}
