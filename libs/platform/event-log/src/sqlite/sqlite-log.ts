import { resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Database, Statement } from 'better-sqlite3';
import { messageOf, UserError } from '@kulkutie/errors';
import {
  type Append,
  type EventLog,
  type Position,
  type ReadOptions,
  type StoredEvent,
  UnreadableStream,
} from '../event-log.port';
import { checkAppends } from '../limits';
import type { OpenOptions } from '../open-event-log';
import { CommitNotifier } from './commit-notifier';
import { DamagedRows, isCorrupt } from './damaged-rows';
import { formatOf, openLogFile } from './log-file';
import { RowWriter } from './row-writer';
import { type Batch, batchOf, positionOf, type Row, selectRows } from './rows';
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
  private readonly select: Record<'after' | 'last' | 'forwards' | 'backwards', Statement<unknown[], Row>>;
  private readonly damaged: DamagedRows | undefined;
  private readonly end: Statement<[], number | null>;
  /** Neither is there in a log that was left in format 1. */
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
    const rows = (rest: string): Statement<unknown[], Row> => selectRows(db, rest);
    this.select = {
      after: rows('WHERE position > ? ORDER BY position'),
      last: rows('ORDER BY position DESC'),
      forwards: rows('WHERE stream = ? AND revision >= ? ORDER BY revision'),
      backwards: rows('WHERE stream = ? AND revision <= ? ORDER BY revision DESC'),
    };
    this.end = db.prepare<[], number | null>('SELECT max(position) FROM events').pluck();
    if (formatOf(db) === 1) return;
    this.writer = new RowWriter(db);
    this.clockAt = db.prepare<[number], number | null>('SELECT clock FROM events WHERE position = ?').pluck();
  }

  async append(appends: readonly Append[]): Promise<void> {
    if (appends.length === 0) return;
    checkAppends(appends);
    const { writer } = this;
    if (!writer)
      throw new UserError('the event log has format 1; start the platform once, or run `kulkutie compact`');
    const written = this.writing.then(() => writer.write(appends));
    this.writing = written.catch(() => undefined);
    await written.catch((error: unknown) => {
      if (isCorrupt(error))
        this.damaged?.report({ message: `the event log cannot be added to: ${messageOf(error)}` });
      throw error;
    });
    this.commits.notify();
  }

  async read(
    stream: string,
    { from, backwards, limit = Infinity }: ReadOptions = {},
  ): Promise<StoredEvent[]> {
    const select = backwards ? this.select.backwards : this.select.forwards;
    const events: StoredEvent[] = [];
    let next = from ?? (backwards ? Number.MAX_SAFE_INTEGER : 0);
    while (events.length < limit) {
      const batch = await whenUnlocked(() =>
        batchOf(select.iterate(stream, next), limit - events.length),
      ).catch((error: unknown) => {
        if (!isCorrupt(error)) throw error;
        const unreadable = new UnreadableStream(stream, error);
        this.damaged?.report(unreadable);
        throw unreadable;
      });
      events.push(...batch.events);
      if (!batch.full || events.length >= limit) break;
      next = (events.at(-1)?.revision ?? next) + (backwards ? -1 : 1);
      await nextTurn();
    }
    return events;
  }

  async *readAll(after?: Position): AsyncIterable<StoredEvent[]> {
    for (;;) {
      const { events, full } = await this.batchAfter(after);
      after = events.at(-1)?.position;
      if (events.length > 0) yield events;
      if (!full) return;
      await nextTurn();
    }
  }

  async *follow(after: Position | undefined, signal: AbortSignal): AsyncIterable<StoredEvent[]> {
    if (this.db.open) this.commits.listen();
    while (!signal.aborted && this.db.open) {
      const { events, full } = await this.batchAfter(after);
      after = events.at(-1)?.position ?? after;
      if (signal.aborted) return;
      if (events.length > 0) yield events;
      else await this.commits.wait(signal);
      if (full) await nextTurn();
    }
  }

  async last(): Promise<StoredEvent | undefined> {
    return (await whenUnlocked(() => batchOf(this.select.last.iterate(), 1))).events[0];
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
      // Rows with no clock are of format 1, and come first. One that cannot be read may be late.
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

  async close(): Promise<void> {
    await this.writing;
    this.db.close();
    this.commits.close();
  }

  private batchAfter(after: Position | undefined): Promise<Batch> {
    if (after !== undefined && !/^\d{16}$/.test(after))
      throw new RangeError(`${after} is not a position in this log`);
    return whenUnlocked(() =>
      batchOf(this.select.after.iterate(after === undefined ? -Infinity : Number(after))),
    ).catch((error: unknown) => {
      const { damaged } = this;
      if (!damaged || !isCorrupt(error)) throw error;
      return whenUnlocked(() => damaged.batchAfter(Number(after ?? 0)));
    });
  }
}
