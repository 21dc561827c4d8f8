import { keys } from '@kulkutie/kinds';
import { type EventRow, type Span, takeTurn, type View } from '@kulkutie/read-models';

export type Period = Required<Span>;
export type PeriodEvent = Pick<EventRow, 'seq' | 'time' | 'sender'>;

const PAGE = 2000;

/** The events of a kind that were received in a period, oldest first. Input gets its turn between pages. */
export async function* pagesOf(
  view: View,
  kind: string,
  { from, to }: Period,
): AsyncGenerator<PeriodEvent[]> {
  let after: Omit<PeriodEvent, 'sender'> | undefined = { time: from, seq: 0 };
  while (after) {
    await takeTurn();
    const page: PeriodEvent[] = view.all(
      `SELECT m.seq, m.time, e.sender FROM marks m CROSS JOIN events e ON e.seq = m.seq
       WHERE m.key = @key AND (m.time, m.seq) > (@time, @seq) AND m.time < @to AND m.recorded <= @asOf
       ORDER BY m.time, m.seq LIMIT ${PAGE}`,
      { key: keys.kind(kind), time: after.time, seq: after.seq, to },
    );
    yield page;
    after = page[PAGE - 1];
  }
}
