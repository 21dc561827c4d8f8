import type { CallImpact, Closure, Hit, Hits } from '@kulkutie/api-types';
import { type Conflict, notificationNumber } from '@kulkutie/kinds';
import type { ReactNode } from 'react';
import { Link } from '../navigation/link';
import { paths } from '../navigation/paths';
import { CallHit } from '../notifications/impact';
import { When } from '../time/when';
import { TrainLink } from '../trains/train-name';
import { countOf } from '../ui/wording';
import { ActionButton } from './actions';
import type { Action } from './confirmation';
import type { Item } from './item';
import { MoveButton } from './override';
import { send } from './send';

/** What can be acknowledged: an event, or a closure's hit. */
interface Entry {
  readonly id: string;
  readonly notificationId: string;
  readonly call?: CallImpact;
  readonly route?: Conflict;
  readonly acknowledgedBy?: string;
  /** It is listed among other notifications' hits, so it names its own. */
  readonly hasEnded?: boolean;
}

const labelOf = ({ routeSetId, severity }: Hit): string =>
  routeSetId ? 'Impact' : severity === 'CONFLICT' ? 'Conflict' : 'Notice';

const entryOf = (hit: Hit): Entry => ({ id: hit.id, notificationId: hit.notificationId, route: hit });
const isSeen = (entries: readonly Entry[]): boolean => entries.every(({ acknowledgedBy }) => acknowledgedBy);

/** One notification can hit hundreds of trains, so all that is as severe is one item. */
export function hitItems({ closures, open, ended, acknowledged }: Hits): { open: Item[]; seen: Item[] } {
  const groups = new Map<string, Hit[]>();
  const hasEnded = (hit: Hit): boolean => ended.includes(hit.notificationId);
  for (const hit of open.filter((one) => !hasEnded(one))) {
    const key = `${hit.notificationId} ${hit.severity}`;
    groups.set(key, [...(groups.get(key) ?? []), hit]);
  }
  const items = { open: [] as Item[], seen: [] as Item[] };
  for (const closure of closures) {
    const key = `${closure.notificationId} CONFLICT`;
    // What can still be cured comes first.
    const hits = closure.hits.map((hit) => ({ ...hit, notificationId: closure.notificationId }));
    const entries = [...hits, ...(groups.get(key) ?? []).map(entryOf)];
    groups.delete(key);
    items[isSeen(entries) ? 'seen' : 'open'].push(closureItem(key, closure, entries));
  }
  for (const [key, hits] of groups) {
    const [latest] = hits as [Hit];
    items.open.push({
      key,
      tone: latest.severity === 'CONFLICT' ? 'bad' : 'warn',
      label: labelOf(latest),
      since: latest.time,
      what: (
        <>
          <NotificationLink of={latest} /> hits {trainsIn(hits.map(entryOf))} at {latest.elementName}.
        </>
      ),
      ...listed(notificationNumber(latest.notificationId), hits.map(entryOf)),
    });
  }
  items.open.push(...endedItem(open.filter(hasEnded)));
  return { open: items.open, seen: [...items.seen, ...acknowledged.map(acknowledgedItem)] };
}

/** Nothing of it can be cured, so it must not bury what can. */
function endedItem(hits: readonly Hit[]): Item[] {
  const [latest, entries] = [hits[0], hits.map((hit) => ({ ...entryOf(hit), hasEnded: true }))];
  if (!latest) return [];
  const count = new Set(hits.map(({ notificationId }) => notificationId)).size;
  const what = `${countOf(count, 'notification')} that ${count > 1 ? 'have' : 'has'} ended hit ${trainsIn(entries)}.`;
  return [
    {
      key: 'Ended',
      tone: 'plain',
      label: 'Ended',
      since: latest.time,
      what,
      ...listed('what has ended', entries),
    },
  ];
}

function closureItem(key: string, closure: Closure, entries: readonly Entry[]): Item {
  const { inForce, from, until, time, more } = closure;
  const places = [...new Set(closure.hits.map(({ call, route }) => (call ?? route)?.elementName))];
  return {
    key,
    tone: isSeen(entries) ? 'plain' : inForce ? 'bad' : 'warn',
    label: inForce ? 'Closed' : 'Closing',
    since: time,
    what: (
      <>
        <NotificationLink of={closure} /> {inForce ? 'has closed' : 'closes'} {places.join(', ')} from{' '}
        <When time={from} /> until {until ? <When time={until} /> : 'further notice'}. It hits{' '}
        {more && 'over '}
        {trainsIn(entries)}.
      </>
    ),
    ...listed(notificationNumber(closure.notificationId), entries),
  };
}

function NotificationLink({ of: { notificationId: id } }: { of: { notificationId: string } }): ReactNode {
  return <Link to={paths.notification(id)}>{notificationNumber(id)}</Link>;
}

function trainsIn(entries: readonly Entry[]): string {
  const runs = entries.map(({ id, call, route }) => {
    const { trainNumber = id, departureDate } = call ?? route ?? {};
    return `${trainNumber} ${departureDate}`;
  });
  return countOf(new Set(runs).size, 'train');
}

function listed(name: string, entries: readonly Entry[]): Pick<Item, 'list' | 'buttons'> {
  const unseen = entries.filter(({ acknowledgedBy }) => !acknowledgedBy);
  const what = `${name} for ${trainsIn(unseen)}`;
  return {
    list: <Entries entries={entries} label={`The trains of ${name}`} canMove />,
    buttons: unseen.length > 0 && (
      <ActionButton label="Acknowledge" of={what} action={acknowledge(what, unseen)} />
    ),
  };
}

function Entries(props: { entries: readonly Entry[]; label: string; canMove?: boolean }): ReactNode {
  return (
    <div className="hit-list" role="group" tabIndex={0} aria-label={props.label}>
      {props.entries.map(({ id, call, route, acknowledgedBy, hasEnded }) => (
        <div key={id}>
          <When time={call?.expectedTime ?? route?.routeSetAt ?? ''} />
          <span>
            {call && <CallHit call={call} />}
            {route && (
              <>
                <TrainLink of={route} />, on a route through {route.elementName}{' '}
                {hasEnded && <NotificationLink of={route} />}
              </>
            )}
            {acknowledgedBy && <small>Acknowledged by {acknowledgedBy}</small>}
          </span>
          {call && props.canMove && <MoveButton call={call} />}
        </div>
      ))}
    </div>
  );
}

/** Only those that the dialog lists: one that comes while it is open has not been seen. */
function acknowledge(what: string, entries: readonly Entry[]): Action {
  return {
    question: `Acknowledge ${what}?`,
    body: (
      <>
        <label>
          Note, if any <input name="note" maxLength={500} />
        </label>
        <Entries entries={entries} label="What is acknowledged" />
        <small>It leaves every operator’s desk, and the log keeps your name.</small>
      </>
    ),
    confirm: 'Acknowledge',
    isSigned: true,
    async run({ note, author }) {
      const messages = entries.map(({ id, notificationId, call, route }) => {
        const { trainNumber, departureDate } = call ?? route ?? {};
        return { eventId: id, notificationId, trainNumber, departureDate, note };
      });
      return (await send('acknowledgement', messages, author)).instead ?? `Acknowledged ${what}.`;
    },
  };
}

function acknowledgedItem({ id, time, author, note, hit }: Hits['acknowledged'][number]): Item {
  return {
    key: id,
    tone: 'plain',
    label: labelOf(hit),
    since: time,
    what: hit.text,
    detail: (
      <>
        <Link to={paths.event(id)}>Acknowledged by {author}</Link>
        {note && `: ${note}`}
      </>
    ),
  };
}
