import type { ElementNames, NotificationVersion } from '@kulkutie/api-types';
import { unplacedOf } from '@kulkutie/conflicts';
import { elementName, type LoggedNotification, type NotificationKind } from '@kulkutie/kinds';
import { requireNotification } from '../archived';
import { dataOf, EARLIEST, type EventRow, LATEST, timesOf, type View } from '../view';
import { registerOf } from './registers';

export interface NotificationQuery {
  readonly kind?: NotificationKind;
  readonly states?: readonly string[];
  /** Of `modified`, both ends included. */
  readonly start?: number;
  readonly end?: number;
  readonly limit: number;
  readonly newestFirst?: boolean;
  /** The last of the page before. */
  readonly past?: Pick<LoggedNotification, 'id' | 'modified'>;
}

/** SQL: the version had been recorded by `asOf`, and no repair had voided it by then. */
export const stands = (row: string): string =>
  `${row}.time <= @asOf AND (${row}.voided_by = 0 OR (SELECT recorded FROM events WHERE seq = ${row}.voided_by) > @asOf)`;

/** Of each notification that was modified in the period, the highest version in it. By `modified`, then by ID. */
export function latestNotifications(view: View, query: NotificationQuery): NotificationVersion[] {
  const { kind, states, start = EARLIEST, end = LATEST, limit, newestFirst, past } = query;
  const [beyond, order] = newestFirst ? ['<', 'DESC'] : ['>', 'ASC'];
  const sql = `SELECT e.* FROM notifications n INDEXED BY notifications_by_modified CROSS JOIN events e ON e.seq = n.seq
    WHERE n.modified BETWEEN @start AND @end AND (n.modified, n.id) ${beyond} (@modified, @id) AND ${stands('n')}
      AND (@kind IS NULL OR n.kind = @kind)
      AND (@states IS NULL OR instr(@states, ',' || n.state || ','))
      AND NOT EXISTS (SELECT 1 FROM notifications later WHERE later.id = n.id AND later.version > n.version
        AND ${stands('later')} AND +later.modified BETWEEN @start AND @end)
    ORDER BY n.modified ${order}, n.id ${order} LIMIT @limit`;
  const modified = past ? Date.parse(past.modified) : newestFirst ? LATEST : EARLIEST;
  const values = {
    kind,
    start,
    end,
    limit,
    modified,
    id: past?.id ?? '',
    states: states && `,${states.join()},`,
  };
  return view.all(sql, values).map(versionIn(view));
}

/** By version, the lowest first. */
export function notificationVersions(view: View, id: string): NotificationVersion[] {
  const sql = `SELECT e.* FROM notifications n CROSS JOIN events e ON e.seq = n.seq
    WHERE n.id = @id AND ${stands('n')} ORDER BY n.version`;
  const rows = view.all(sql, { id });
  if (rows.length === 0) requireNotification(view, id);
  return rows.map(versionIn(view));
}

export function elementNames(view: View, ids: Iterable<string>): ElementNames {
  const register = registerOf(view);
  return Object.fromEntries(
    [...new Set(ids)].filter((id) => register.get(id)).map((id) => [id, elementName(id, register)]),
  );
}

function versionIn(view: View): (row: EventRow) => NotificationVersion {
  const register = registerOf(view);
  return (row) => {
    const notification = dataOf<LoggedNotification>(row);
    const unplaced = unplacedOf(register, notification);
    return { kind: row.kind as NotificationKind, eventId: row.id, ...timesOf(row), notification, unplaced };
  };
}
