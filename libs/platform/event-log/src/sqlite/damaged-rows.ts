import type { Database } from 'better-sqlite3';
import { codeOf, messageOf } from '@kulkutie/errors';
import type { Batch } from '../batches';
import type { LogDamage, Parts, SealedEvent } from '../event-log.port';
import { batchOf, type Row, selectRows } from './rows';

type Place = Pick<SealedEvent, 'stream' | 'revision'>;

/** No row is shorter, which bounds how many a file can hold. */
const MIN_ROW_BYTES = 50;

export function isCorrupt(error: unknown): boolean {
  return codeOf(error).startsWith('SQLITE_CORRUPT');
}

/** A scan ends at the first broken page. Asking for one row at a time finds those on either side of it. */
export class DamagedRows {
  constructor(
    private readonly db: Database,
    readonly report: (damage: LogDamage) => void,
  ) {}

  /** The rows up to the next damage, or if that comes first, those after it. */
  batchAfter(after: number, parts: Parts): Batch {
    const at = selectRows(this.db, 'WHERE position = ?', parts);
    function* rowsFrom(position: number): Iterable<Row> {
      for (let row; (row = at.get(position++));) yield row;
    }
    let cause: unknown;
    for (let next = after + 1, end = next; next <= end; next++) {
      const { events, error } = readable(rowsFrom(next), parts);
      if (events.length > 0) {
        if (cause) this.reportRun(after + 1, next - 1, cause);
        return { events, full: true };
      }
      cause ??= error;
      if (next === after + 1) end = this.lastPosition();
    }
    if (cause) this.reportRun(after + 1, Infinity, cause);
    return { events: [], full: false };
  }

  private reportRun(first: number, last: number, cause: unknown): void {
    const which = last === Infinity ? `from ${first} to the end` : `${first} to ${last}`;
    this.report({
      message: `events ${which} of the event log cannot be read: ${messageOf(cause)}`,
      lostEvents: () => this.indexed(first, last),
    });
  }

  /** The index of streams lies on other pages, and still names the rows. */
  private indexed(first: number, last: number): Place[] {
    const sql = `SELECT stream, revision FROM events INDEXED BY sqlite_autoindex_events_1
                 WHERE +position BETWEEN ? AND ? ORDER BY +position`;
    return unlessCorrupt(() => this.db.prepare<[number, number], Place>(sql).all(first, last)) ?? [];
  }

  private lastPosition(): number {
    const numberBy = (sql: string): number | undefined =>
      unlessCorrupt(() => Number(this.db.prepare(sql).pluck().get()));
    return (
      numberBy('SELECT max(position) FROM events') ??
      numberBy('SELECT max(+position) FROM events INDEXED BY sqlite_autoindex_events_1') ??
      numberBy(`SELECT page_count * page_size / ${MIN_ROW_BYTES} FROM pragma_page_count, pragma_page_size`) ??
      0
    );
  }
}

function readable(rows: Iterable<Row>, parts: Parts): Pick<Batch, 'events'> & { error?: unknown } {
  const events: Batch['events'] = [];
  try {
    return batchOf(rows, { parts }, undefined, events);
  } catch (error) {
    if (!isCorrupt(error)) throw error;
    return { events, error };
  }
}

function unlessCorrupt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!isCorrupt(error)) throw error;
    return undefined;
  }
}
