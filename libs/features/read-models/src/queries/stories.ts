import { endOf, keys } from '../keys';
import { hourOf } from '../station-hours';
import { type EventRow, MARKED, type Span, type View } from '../view';
import { erasuresAmong } from './erasures';
import { linksOfRun } from './run-events';

/** The `seq` of each event that an audit tells of, in log order. */
export type Story = readonly number[];

type Link = Pick<EventRow, 'seq' | 'cause'>;

export function storyOfTrain(view: View, date: string, train: string): Story {
  return withCausesAndEffects(view, linksOfRun(view, { departureDate: date, trainNumber: train }), 'all');
}

export function storyOfNotification(view: View, id: string): Story {
  return withCausesAndEffects(view, linksUnder(view, keys.notification(id)), 'none');
}

export function storyOfChanges(view: View): Story {
  const rows = ['rules', 'access', 'settings', 'pause', 'mapping', 'trial', 'erasure'].flatMap((kind) =>
    view.under(keys.kind(kind)),
  );
  return rows.map(({ seq }) => seq).sort((a, b) => a - b);
}

/** By an event's ID, a route set's MessageID or a `Nats-Msg-Id`. The last two may each name many messages. */
export function storyOfMessage(view: View, id: string): Story {
  const event = view.byId(id.toLowerCase());
  return withCausesAndEffects(view, event ? [event] : view.byMessageId(id), 'all');
}

/** What was received in the period, and what happened on the railway in it but was received at another time. */
export function storyOfStation(view: View, station: string, { from, to }: Required<Span>): Story {
  const prefix = keys.stationDay(station);
  const links = view.all<Link>(
    `WITH RECURSIVE hours(hour) AS (SELECT @first UNION ALL SELECT hour + 1 FROM hours WHERE hour < @last),
       spans AS MATERIALIZED (SELECT key, min(first) AS first, max(last) AS last
         FROM hours CROSS JOIN station_hours USING (hour) WHERE key >= @prefix AND key < @end GROUP BY key)
     SELECT e.seq, e.cause FROM spans s CROSS JOIN ${MARKED}
     WHERE m.key = s.key AND m.time BETWEEN s.first AND s.last AND m.recorded <= @asOf
       AND (m.time >= @from AND m.time < @to OR e.happened >= @from AND e.happened < @to)`,
    { prefix, end: endOf(prefix), first: hourOf(from), last: hourOf(to - 1), from, to },
  );
  return withCausesAndEffects(view, links, 'records');
}

function linksUnder(view: View, prefix: string): Link[] {
  const sql = `SELECT e.seq, e.cause FROM ${MARKED} WHERE m.key >= @prefix AND m.key < @end AND m.recorded <= @asOf`;
  return view.all<Link>(sql, { prefix, end: endOf(prefix) });
}

/** `records` leaves out the track changes and conflicts that a route gave elsewhere. */
function withCausesAndEffects(
  view: View,
  links: readonly Link[],
  effects: 'all' | 'records' | 'none',
): Story {
  const story = new Set(links.flatMap(({ seq, cause }) => (cause === null ? [seq] : [seq, cause])));
  const kinds = {
    all: "'judgement', 'setaside', 'trackchange', 'conflict'",
    records: "'judgement', 'setaside'",
    none: "'setaside'",
  }[effects];
  const sql = `SELECT seq FROM events WHERE cause = @cause AND recorded <= @asOf AND +kind IN (${kinds})`;
  for (const cause of [...story]) for (const { seq } of view.all<Link>(sql, { cause })) story.add(seq);
  for (const seq of erasuresAmong(view, [...story])) story.add(seq);
  return [...story].sort((a, b) => a - b);
}
