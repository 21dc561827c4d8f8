import { KINDS } from '@kulkutie/kinds';
import { keys } from '../keys';
import { EARLIEST, type EventRow, LATEST, type View } from '../view';

/** The stretch of the log that holds a period's events, and the alerts that they led to, however late any was recorded. */
export function stretchOf(
  view: View,
  period: { from: number; to: number },
): { first: EventRow; last: EventRow } | undefined {
  const [from, to] = [Math.max(period.from, EARLIEST), Math.min(period.to, LATEST)];
  const ends = KINDS.flatMap((kind) => {
    const own =
      'SELECT min(seq) AS a, max(seq) AS b FROM marks WHERE key = @key AND time >= @from AND time < @to';
    return Object.values(
      view.one<Record<'a' | 'b', number | null>>(own, { key: keys.kind(kind), from, to }) ?? {},
    );
  }).filter((seq) => seq !== null);
  if (ends.length === 0) return undefined;
  const [first, last] = [Math.min(...ends), Math.max(...ends)];
  const effects =
    'SELECT max(seq) AS seq FROM events INDEXED BY events_by_cause WHERE cause BETWEEN @first AND @last';
  const lastEffect = view.one<{ seq: number | null }>(effects, { first, last })?.seq ?? 0;
  return { first: view.bySeq(first) as EventRow, last: view.bySeq(Math.max(last, lastEffect)) as EventRow };
}
