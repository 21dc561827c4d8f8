import type { DestinationFigures } from '@kulkutie/api-types';
import { type Deliveries, REJECTIONS, unpackSends } from '@kulkutie/contracts';
import type { EventLog } from '@kulkutie/event-log';
import { type EventRow, readEvent, takeTurn, type View } from '@kulkutie/read-models';
import { Distribution } from './distribution';
import type { Period } from './period-events';

/** The `seq` of the first and the last event. */
export interface Stretch {
  readonly first: number;
  readonly last: number;
}

interface Range extends Stretch {
  readonly destination: string;
  /** The record's own. */
  readonly seq: number;
  readonly skipped: string | null;
}

const PAGE = 200;

/** From routing's records of the period's events, however late they were sent. `stretch` holds those events. */
export async function measureDeliveries(
  view: View,
  log: EventLog,
  period: Period,
  stretch: Stretch,
): Promise<DestinationFigures[]> {
  const figures: DestinationFigures[] = [];
  const next = 'SELECT min(destination) AS name FROM deliveries WHERE destination > @after';
  for (let name = ''; (name = view.one<{ name: string | null }>(next, { after: name })?.name ?? '');) {
    if (name === REJECTIONS) continue;
    const counts = { sent: 0, skipped: 0 };
    const times = new Distribution();
    for (const range of rangesOver(view, name, stretch)) {
      await takeTurn();
      const { count, delays } = await sendsOf(view, log, range, period);
      counts[range.skipped ? 'skipped' : 'sent'] += count;
      for (const delay of delays) times.add(delay);
    }
    if (counts.sent + counts.skipped > 0)
      figures.push({ destination: name, ...counts, milliseconds: times.spread() });
  }
  return figures;
}

function* rangesOver(view: View, destination: string, stretch: Stretch): Generator<Range> {
  let after: Pick<Range, 'last' | 'seq'> | undefined = { last: stretch.first, seq: 0 };
  while (after) {
    const page: Range[] = view.all(
      `SELECT * FROM deliveries WHERE destination = @destination AND (last, seq) > (@last, @seq)
       ORDER BY last, seq LIMIT ${PAGE}`,
      { destination, last: after.last, seq: after.seq },
    );
    for (const range of page) {
      if (range.first > stretch.last) return;
      yield range;
    }
    after = page[PAGE - 1];
  }
}

async function sendsOf(
  view: View,
  log: EventLog,
  { destination, seq, first, last }: Range,
  { from, to }: Period,
): Promise<{ count: number; delays: number[] }> {
  const row = view.bySeq(seq);
  if (!row) return { count: 0, delays: [] };
  const record = JSON.parse((await readEvent(log, row)).data) as Deliveries;
  const ranges = record.ranges.filter((range) => range.destination === destination);
  const events = view.all<Pick<EventRow, 'id' | 'time'>>(
    'SELECT id, time FROM events WHERE seq BETWEEN @first AND @last AND time >= @from AND time < @to',
    { first, last, from, to },
  );
  if (record.events === undefined) {
    // 0.1.0 recorded only how many a range had, so it counts where it ends.
    const ending = ranges.find((range) => range.last.id === events.at(-1)?.id);
    return { count: ending?.count ?? 0, delays: [] };
  }
  const sendOf = unpackSends({ ...record, ranges });
  const sends = events.flatMap(({ id, time }) => {
    const send = sendOf(destination, id);
    return send ? { time, at: send.at } : [];
  });
  return {
    count: sends.length,
    delays: sends.flatMap(({ time, at }) => (at === undefined ? [] : Math.max(0, at - time))),
  };
}
