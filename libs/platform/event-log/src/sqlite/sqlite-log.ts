import { resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Database, Statement } from 'better-sqlite3';
import { messageOf, UserError } from '@kulkutie/errors';
import { type Batch, numberAt, positionOf, readStream, readToEnd } from '../batches';
import {
  type Append,
  type EventLog,
  LOG_FORMAT,
  type OpenOptions,
  type Parts,
  type Position,
  type Reading,
  type ReadOptions,
  type SealedEvent,
  type Shrinking,
  type StoredEvent,
  UnreadableStream,
} from '../event-log.port';
import { checkAppends } from '../limits';
import { CommitNotifier } from './commit-notifier';
import { DamagedRows, isCorrupt } from './damaged-rows';
import { eraseRows, scrubFile } from './erase';
import { formatOf, openLogFile } from './log-file';
import { RowWriter } from './row-writer';
import { batchOf, type Row, selectRows } from './rows';
import { shrinkFile, thinRows } from './thin';
import { whenUnlocked } from './when-unlocked';

export async function openSqliteLog(
  path: string,
  { mustExist = false, onDamage }: OpenOptions,
): Promise<EventLog> {
  const file = resolve(path);
  const db = await openLogFile(file, mustExist);
  return whenUnlocked(() => new SqliteLog(db, new CommitNotifier(`${file}-bell`), onDamage));
}

export class SqliteLog implements EventLog {
  private readonly selects = new Map<string, Statement<unknown[], Row>>();
  private readonly damaged: DamagedRows | undefined;
  private readonly end: Statement<[], number | null>;
  /** Neither is there in a log that was left in an earlier format. */
  private readonly writer: RowWriter | undefined;
  private readonly clockAt: Statement<[number], number | null> | undefined;
  /** Keeps calls in order while one of them waits for the lock. */
  private writing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly db: Database,
    private readonly commits: CommitNotifier,
    onDamage?: OpenOptions['onDamage'],
  ) {
    this.damaged = onDamage && new DamagedRows(db, onDamage);
    this.end = db.prepare<[], number | null>('SELECT max(position) FROM events').pluck();
    if (formatOf(db) < LOG_FORMAT) return;
    this.writer = new RowWriter(db);
    this.clockAt = db
      .prepare<[number], number | null>('SELECT clock FROM events WHERE position >= ? LIMIT 1')
      .pluck();
  }

  async append(appends: readonly Append[]): Promise<void> {
    if (appends.length === 0) return;
    checkAppends(appends);
    const { writer } = this;
    if (!writer) throw new UserError('the event log has an earlier format; start the platform on it once');
    const written = this.writing.then(() => writer.write(appends));
    this.writing = written.catch(() => undefined);
    await written.catch((error: unknown) => {
      if (isCorrupt(error))
        this.damaged?.report({ message: `the event log cannot be added to: ${messageOf(error)}` });
      throw error;
    });
    this.commits.notify();
  }

  read(stream: string, options: ReadOptions = {}): Promise<StoredEvent[]> {
    const where = options.backwards
      ? 'WHERE stream = ? AND revision <= ? ORDER BY revision DESC'
      : 'WHERE stream = ? AND revision >= ? ORDER BY revision';
    return readStream(options, (from, limit) => this.batch(where, [stream, from], options, limit)).catch(
      (error: unknown) => {
        if (!isCorrupt(error)) throw error;
        const unreadable = new UnreadableStream(stream, error);
        this.damaged?.report(unreadable);
        throw unreadable;
      },
    );
  }

  readAll(after?: Position, reading: Reading = {}): AsyncIterable<StoredEvent[]> {
    return readToEnd(after, (position) => this.batchAfter(position, reading));
  }

  async *follow(
    after: Position | undefined,
    signal: AbortSignal,
    reading: Reading = {},
  ): AsyncIterable<StoredEvent[]> {
    if (this.db.open) this.commits.listen();
    while (!signal.aborted && this.db.open) {
      const { events, full } = await this.batchAfter(after, reading);
      after = events.at(-1)?.position ?? after;
      if (signal.aborted) return;
      if (events.length > 0) yield events;
      else await this.commits.wait(signal);
      if (full) await nextTurn();
    }
  }

  async last(parts?: Parts): Promise<StoredEvent | undefined> {
    return (await this.batch('ORDER BY position DESC', [], { parts }, 1)).events[0];
  }

  hasGap(earlier: Position | undefined, later: Position): boolean {
    return Number(later) !== Number(earlier ?? 0) + 1;
  }

  async countAfter(position: Position | undefined): Promise<number> {
    return ((await whenUnlocked(() => this.end.get())) ?? 0) - Number(position ?? 0);
  }

  async seek(time: number): Promise<Position | undefined> {
    let found: Position | undefined;
    for (let low = 1, high = await this.countAfter(undefined); low <= high;) {
      const middle = Math.floor((low + high) / 2);
      // Rows with no clock come first. One that cannot be read may be late.
      const clock =
        (await whenUnlocked(() => this.clockAt?.get(middle)).catch((error: unknown) =>
          isCorrupt(error) ? Infinity : Promise.reject(error),
        )) ?? NaN;
      if (clock < time) found = positionOf(middle);
      if (clock >= time) high = middle - 1;
      else low = middle + 1;
    }
    return found;
  }

  thin(stubs: readonly SealedEvent[]): Promise<void> {
    return thinRows(this.db, stubs);
  }

  shrink(): Promise<Shrinking> {
    return shrinkFile(this.db);
  }

  erase(remains: readonly SealedEvent[]): Promise<void> {
    return eraseRows(this.db, remains);
  }

  scrub(hasOldRows: boolean): Promise<string | undefined> {
    return scrubFile(this.db, hasOldRows);
  }

  async close(): Promise<void> {
    await this.writing;
    this.db.close();
    this.commits.close();
  }

  private batchAfter(position: Position | undefined, reading: Reading): Promise<Batch> {
    const after = numberAt(position);
    // Even a row that has been given a number below 1 is read, so that a check finds it.
    return this.batch('WHERE position > ? ORDER BY position', [position ? after : -Infinity], reading).catch(
      (error: unknown) => {
        const { damaged } = this;
        if (!damaged || !isCorrupt(error)) throw error;
        return whenUnlocked(() => damaged.batchAfter(after, reading.parts ?? 'text'));
      },
    );
  }

  private batch(rest: string, values: unknown[], reading: Reading, limit?: number): Promise<Batch> {
    const { parts = 'text' } = reading;
    return whenUnlocked(() => {
      const select = this.selects.get(parts + rest) ?? selectRows(this.db, rest, parts);
      this.selects.set(parts + rest, select);
      return batchOf(select.iterate(values), reading, limit);
    });
  }
}
