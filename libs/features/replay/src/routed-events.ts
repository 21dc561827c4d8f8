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

interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly imported: number;
  readonly name: string;
}

/** Where the recorded rules send each event of the period, to hold against what routing recorded that it sent. */
export class RoutedEvents {
  /** How many deliveries the records that were checked stand for. */
  deliveriesChecked = 0;
  private leftOut = 0;
  private readonly insert: Statement<[string, string, number, number, string, string]>;
  private readonly find: Statement<[string], Row>;
  private readonly count: Statement<[Stretch], { replayed: number; asNews: number }>;

  constructor(db: Database) {
    db.exec('CREATE TABLE routed (id TEXT UNIQUE, time, imported, leftOutBefore, destinations, asNews)');
    this.insert = db.prepare('INSERT INTO routed VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING');
    this.find = db.prepare('SELECT rowid, time, imported, leftOutBefore FROM routed WHERE id = ?');
    this.count = db.prepare(
      `SELECT total(instr(destinations, @name) > 0) AS replayed, total(instr(asNews, @name) > 0) AS asNews
       FROM routed WHERE rowid BETWEEN @from AND @to AND imported = @imported`,
    );
  }

  /** `asNews` is where it went in a log from before 0.3.0, which passed late versions on. */
  add(
    { id, imported }: StoredEvent,
    time: string,
    destinations: readonly string[],
    asNews: readonly string[],
  ): void {
    this.insert.run(
      id,
      time,
      imported ? 1 : 0,
      this.leftOut,
      ` ${destinations.join(' ')} `,
      ` ${asNews.join(' ')} `,
    );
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
      const stretch = { from: from.rowid, to: to.rowid, imported: from.imported, name: ` ${destination} ` };
      const { replayed = 0, asNews } = this.count.get(stretch) ?? {};
      if (replayed === recorded || asNews === recorded) return [];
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
