import type { Database, Statement } from 'better-sqlite3';
import type { Deliveries } from '@kulkutie/contracts';
import type { StoredEvent } from '@kulkutie/event-log';
import type { DeliveryDifference } from './difference';

interface Row {
  readonly rowid: number;
  readonly time: string;
  readonly imported: number;
  readonly leftOutBefore: number;
}

/** Where the recorded rules send each event of the period, to hold against what routing recorded that it sent. */
export class RoutedEvents {
  /** How many deliveries the records that were checked stand for. */
  deliveriesChecked = 0;
  private leftOut = 0;
  private readonly insert: Statement<[string, string, number, number, string]>;
  private readonly find: Statement<[string], Row>;
  private readonly count: Statement<[number, number, number, string], number>;

  constructor(db: Database) {
    db.exec('CREATE TABLE routed (id TEXT UNIQUE, time, imported, leftOutBefore, destinations)');
    this.insert = db.prepare('INSERT INTO routed VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING');
    this.find = db.prepare('SELECT rowid, time, imported, leftOutBefore FROM routed WHERE id = ?');
    this.count = db
      .prepare<[number, number, number, string], number>(
        'SELECT count(*) FROM routed WHERE rowid BETWEEN ? AND ? AND imported = ? AND instr(destinations, ?)',
      )
      .pluck();
  }

  add({ id, imported }: StoredEvent, time: string, destinations: readonly string[]): void {
    this.insert.run(id, time, imported ? 1 : 0, this.leftOut, ` ${destinations.join(' ')} `);
  }

  /** An event outside the period. It can lie between two inside it, as a track change has the time of its cause. */
  leaveOut(): void {
    this.leftOut++;
  }

  has(id: string): boolean {
    return this.find.get(id) !== undefined;
  }

  /** Only the ranges that lie wholly among the added events can be checked. */
  check({ ranges }: Deliveries): DeliveryDifference[] {
    return ranges.flatMap(({ destination, first, last, count: recorded }) => {
      const [from, to] = [this.find.get(first.id), this.find.get(last.id)];
      if (!from || !to || from.leftOutBefore !== to.leftOutBefore) return [];
      this.deliveriesChecked += recorded;
      // Routing passes over what an import puts among the live events.
      const replayed = this.count.get(from.rowid, to.rowid, from.imported, ` ${destination} `) ?? 0;
      if (replayed === recorded) return [];
      return {
        about: 'deliveries',
        time: from.time,
        destination,
        firstId: first.id,
        lastId: last.id,
        recorded,
        replayed,
      };
    });
  }
}
