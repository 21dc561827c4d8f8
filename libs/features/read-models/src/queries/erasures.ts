import type { EventKind } from '@kulkutie/api-types';
import { keys } from '../keys';
import { type EventRow, MARKED, type View } from '../view';

const ERASED = keys.erased('');

export function erasureOf(view: View, eventId: string): EventRow | undefined {
  return view.under(keys.erased(eventId))[0];
}

/** The `seq` of the erasures of some events. */
export function erasuresAmong(view: View, story: readonly number[]): number[] {
  if (!view.latest(keys.kind('erasure'))) return [];
  const sql = `SELECT DISTINCT m.seq FROM json_each(@story) s CROSS JOIN events e ON e.seq = s.value
    CROSS JOIN marks m ON m.key = '${ERASED}' || e.id WHERE m.recorded <= @asOf`;
  return view.all(sql, { story: JSON.stringify(story) }).map(({ seq }) => seq);
}

/** The events of a kind that no erasure names. */
export function unerased(
  view: View,
  kind: EventKind,
): Pick<EventRow, 'id' | 'stream' | 'revision' | 'recorded'>[] {
  return view.all(
    `SELECT e.id, e.stream, e.revision, e.recorded FROM ${MARKED}
     WHERE m.key = @key AND NOT EXISTS (SELECT 1 FROM marks WHERE key = '${ERASED}' || e.id) ORDER BY m.seq`,
    { key: keys.kind(kind) },
  );
}
