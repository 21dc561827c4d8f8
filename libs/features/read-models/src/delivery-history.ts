import { LRUCache } from 'lru-cache';
import type { Delivery } from '@kulkutie/api-types';
import { deliveriesOf, type DeliveryRecord } from '@kulkutie/audit';
import { isoTime } from '@kulkutie/basics';
import { type Deliveries, type LogEvent, REJECTED, REJECTIONS, unpackSends } from '@kulkutie/contracts';
import type { EventLog } from '@kulkutie/event-log';
import { kindOfType } from '@kulkutie/kinds';
import { destinationsOf } from '@kulkutie/routing-rules';
import { rulesInForce } from './queries/registers';
import { readEvent } from './read-event';
import type { EventRow, View } from './view';

interface OpenRecord {
  readonly record: Deliveries;
  readonly sendOf: ReturnType<typeof unpackSends>;
}

/** Finds routing's records of an event. Neighbours share their records, so ask in log order. */
export class DeliveryHistory {
  private readonly records = new LRUCache<number, Promise<OpenRecord>>({ max: 32 });

  constructor(
    private readonly view: View,
    private readonly log: EventLog,
  ) {}

  async deliveriesOf(seq: number, event: LogEvent, imported: boolean): Promise<Delivery[]> {
    if (event.type !== REJECTED && !kindOfType(event.type)) return [];
    const rules = rulesInForce(this.view, seq);
    const names =
      event.type === REJECTED ? [REJECTIONS] : destinationsOf(rules?.rules ?? { destinations: [] });
    const records = new Map<string, DeliveryRecord | undefined>();
    for (const name of names) records.set(name, await this.recordOf(name, seq, event.id));
    return deliveriesOf(event, {
      imported,
      rules,
      records,
      subscribersOf: (name) => this.subscribers(name, seq),
    });
  }

  private async recordOf(destination: string, seq: number, id: string): Promise<DeliveryRecord | undefined> {
    const range = this.view.one<{ seq: number; first: number; skipped: string | null }>(
      'SELECT * FROM deliveries WHERE destination = @destination AND last >= @seq ORDER BY last, seq LIMIT 1',
      { destination, seq },
    );
    const row = range && this.view.bySeq(range.seq);
    if (!row) return undefined;
    const { record, sendOf } = await this.open(row);
    return {
      record,
      recordedAt: isoTime(row.recorded),
      covers: range.first <= seq,
      skipped: range.skipped ?? undefined,
      send: sendOf(destination, id),
    };
  }

  private open(row: EventRow): Promise<OpenRecord> {
    const opened =
      this.records.get(row.seq) ??
      readEvent(this.log, row).then(({ data }) => {
        const record = JSON.parse(data) as Deliveries;
        return { record, sendOf: unpackSends(record) };
      });
    this.records.set(row.seq, opened);
    return opened;
  }

  private subscribers(destination: string, seq: number): Delivery['subscribers'] {
    // One seek for each name, and one for the first range that ends at the event or after it.
    const known = this.view.all<{ name: string; at: number | null }>(
      `WITH RECURSIVE names(name) AS (SELECT '' UNION ALL
         SELECT (SELECT min(subscriber) FROM acknowledgements WHERE destination = @destination AND subscriber > name)
         FROM names WHERE name IS NOT NULL)
       SELECT name, (SELECT iif(first <= @seq AND recorded <= @asOf, at, NULL) FROM acknowledgements
         WHERE destination = @destination AND subscriber = name AND last >= @seq ORDER BY last LIMIT 1) AS at
       FROM names WHERE (SELECT recorded FROM acknowledgements
         WHERE destination = @destination AND subscriber = name ORDER BY last LIMIT 1) <= @asOf`,
      { destination, seq },
    );
    if (known.length === 0) return undefined;
    return known.map(({ name, at }) => ({ name, acknowledgedAt: at === null ? undefined : isoTime(at) }));
  }
}
