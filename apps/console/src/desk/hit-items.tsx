import type { Hit, Hits } from '@kulkutie/api-types';
import { notificationNumber } from '@kulkutie/kinds';
import { Link } from '../navigation/link';
import { paths } from '../navigation/paths';
import { countOf } from '../ui/wording';
import { ActionButton } from './actions';
import type { Action } from './confirmation';
import type { Item } from './item';
import { send } from './send';

const TRAINS_NAMED = 6;

const labelOf = ({ routeSetId, severity }: Hit): string =>
  routeSetId ? 'Impact' : severity === 'CONFLICT' ? 'Conflict' : 'Notice';

/** One closure can hit hundreds of routes, so its like hits are one item. */
export function hitItems({ open }: Hits): Item[] {
  const groups = new Map<string, [Hit, ...Hit[]]>();
  for (const hit of open) {
    const key = `${hit.notificationId} ${hit.severity} ${labelOf(hit)}`;
    groups.set(key, [...(groups.get(key) ?? []), hit] as [Hit, ...Hit[]]);
  }
  return [...groups].map(([key, hits]) => {
    const [latest] = hits;
    const number = notificationNumber(latest.notificationId);
    const what = `${countOf(hits.length, labelOf(latest).toLowerCase())} of ${number}`;
    const trains = hits.filter(
      (hit, nth) => hits.findIndex(({ trainNumber }) => trainNumber === hit.trainNumber) === nth,
    );
    return {
      key,
      tone: latest.severity === 'CONFLICT' ? 'bad' : 'warn',
      label: labelOf(latest),
      since: latest.time,
      what: latest.text,
      detail: (
        <>
          <Link to={paths.notification(latest.notificationId)}>{number}</Link>
          {hits.length > 1 && ` · ${countOf(hits.length, 'route')}`}
          {trains.slice(0, TRAINS_NAMED).map(({ id, trainNumber, departureDate }) => (
            <span key={id}>
              {' · '}
              <Link
                to={trainNumber && departureDate ? paths.train(departureDate, trainNumber) : paths.event(id)}
              >
                {trainNumber ? `Train ${trainNumber}` : 'Shunting'}
              </Link>
            </span>
          ))}
          {trains.length > TRAINS_NAMED && ` and ${trains.length - TRAINS_NAMED} more`}
        </>
      ),
      buttons: <ActionButton label="Acknowledge" of={what} action={acknowledge(what, hits)} />,
    };
  });
}

/** Only those that the dialog lists: one that comes while it is open has not been seen. */
function acknowledge(what: string, hits: readonly Hit[]): Action {
  return {
    question: `Acknowledge ${what}?`,
    body: (
      <>
        <ul className="hit-texts" tabIndex={0} aria-label="What is acknowledged">
          {hits.map(({ id, text }) => (
            <li key={id}>{text}</li>
          ))}
        </ul>
        <label>
          Note, if any <input name="note" maxLength={500} />
        </label>
        <small>It leaves every operator’s desk, and the log keeps your name.</small>
      </>
    ),
    confirm: 'Acknowledge',
    isSigned: true,
    run: ({ note, sender }) =>
      send(
        'acknowledgement',
        hits.map(({ id, trainNumber, departureDate }) => ({ eventId: id, trainNumber, departureDate, note })),
        { sender, done: `Acknowledged ${what}.` },
      ),
  };
}

export function acknowledgedItems({ acknowledged }: Hits): Item[] {
  return acknowledged.map(({ id, time, author, note, hit }) => ({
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
  }));
}
