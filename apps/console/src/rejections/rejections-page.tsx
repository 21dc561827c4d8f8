import type { RejectionGroup } from '@kulkutie/api-types';
import { type ReactNode, useReducer } from 'react';
import { usePage } from '../api/use-page';
import { useRead } from '../api/use-read';
import { nameOfKind } from '../events/kinds';
import { Link, ViewLink } from '../navigation/link';
import { Pager } from '../navigation/pager';
import { useParameters } from '../navigation/parameters';
import { paths } from '../navigation/paths';
import { OriginalMessage } from '../original/original-message';
import { When } from '../time/when';
import { Badge } from '../ui/badge';
import { Empty, Loaded } from '../ui/loaded';
import { Page, Panel } from '../ui/page';
import { useFirst } from '../ui/use-first';
import { useGoTo } from '../ui/use-go-to';
import { countOf, numberOf } from '../ui/wording';
import './rejections.css';

const SIZE = 8;

export function RejectionsPage(): ReactNode {
  const [read, parameters] = [useRead('/rejections/groups', {}), useParameters()];
  const [sender, code, field] = ['sender', 'code', 'field'].map((name) => parameters.get(name) ?? undefined);
  const [clicks, onChoice] = useReducer((count: number) => count + 1, 0);
  const biggest = useFirst(read.answer?.[0]);
  return (
    <Page title="Rejections" aside={<span>By sender and cause, over the 7 days up to the latest</span>}>
      <Loaded read={read}>
        {(groups) => {
          if (!biggest) {
            return (
              <div className="panel">
                <Empty title="Nothing has been rejected">
                  To see how a faulty message is answered, <Link to="/check">check one</Link>.
                </Empty>
              </div>
            );
          }
          const chosen = sender === undefined ? causeOf(biggest) : { sender, code, field };
          return (
            <div className="columns narrow-wide">
              <div className="stack">
                {[...new Set(groups.map((group) => group.sender))].sort().map((name) => (
                  <Causes
                    key={name}
                    groups={groups.filter((group) => group.sender === name)}
                    chosen={chosen}
                    onChoice={onChoice}
                  />
                ))}
              </div>
              <Cases key={JSON.stringify(chosen)} cause={chosen} clicks={clicks} onChoice={onChoice} />
            </div>
          );
        }}
      </Loaded>
    </Page>
  );
}

type RejectionFilter = Partial<Pick<RejectionGroup, 'sender' | 'code' | 'field'>>;

const causeOf = ({ sender, code, field }: RejectionGroup): RejectionFilter => ({ sender, code, field });

function Causes({
  groups,
  chosen,
  onChoice,
}: {
  groups: readonly RejectionGroup[];
  chosen: RejectionFilter;
  onChoice: () => void;
}): ReactNode {
  return (
    <Panel title={groups[0]?.sender ?? ''} aside={<span>{countOf(groups.length, 'cause')}</span>}>
      <ul className="rows causes">
        {groups.map((group) => (
          <li key={`${group.code} ${group.field}`}>
            <ViewLink
              set={{ ...causeOf(group), id: undefined, before: undefined }}
              aria-current={
                group.sender === chosen.sender && group.code === chosen.code && group.field === chosen.field
              }
              onClick={onChoice}
            >
              <b>{numberOf(group.count)}</b>
              <span>
                <Badge tone="bad">{group.code}</Badge> <code>{group.field || 'the whole message'}</code>
              </span>
              <When time={group.lastTime} />
            </ViewLink>
          </li>
        ))}
      </ul>
    </Panel>
  );
}

function Cases(props: { cause: RejectionFilter; clicks: number; onChoice: () => void }): ReactNode {
  const { cause, clicks, onChoice } = props;
  const parameters = useParameters();
  const read = usePage('/rejections', cause, SIZE);
  const newest = useFirst(read.answer?.[0]?.id);
  const shown = parameters.get('id') ?? newest;
  return (
    <div className="stack cases">
      {shown && <Case id={shown} clicks={clicks} />}
      <Panel title={`From ${cause.sender} for this cause`}>
        <Loaded read={read}>
          {(cases) => (
            <ul className="rows causes">
              {cases.length === 0 && <li className="state">There are none. Choose another cause.</li>}
              {cases.map(({ id, time, kind, about, errors }) => (
                <li key={id}>
                  <ViewLink set={{ ...cause, id }} aria-current={id === shown} onClick={onChoice}>
                    <When time={time} />
                    <span>
                      {nameOfKind(kind)} {about?.messageId ?? about?.notificationId}
                      {about?.trainNumber && `, train ${about.trainNumber}`}
                    </span>
                    <span>{countOf(errors.length, 'fault')}</span>
                  </ViewLink>
                </li>
              ))}
            </ul>
          )}
        </Loaded>
        <Pager next={read.next} />
      </Panel>
    </div>
  );
}

function Case({ id, clicks }: { id: string; clicks: number }): ReactNode {
  const read = useRead('/events/{id}', { id });
  // Only once it is read, as the page has its length then.
  const goal = useGoTo(read.answer && clicks);
  return (
    <div className="goal" ref={goal} tabIndex={-1}>
      <Panel title="Original message" aside={<Link to={paths.event(id)}>All about this rejection</Link>}>
        <Loaded read={read} whenMissing="Choose one from the list below.">
          {(event) => event.original && <OriginalMessage event={event} original={event.original} />}
        </Loaded>
      </Panel>
    </div>
  );
}
