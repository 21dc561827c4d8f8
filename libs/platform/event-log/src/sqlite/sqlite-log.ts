import { resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Database, Statement, Transaction } from 'better-sqlite3';
import {
  type Append,
  type EventLog,
  type Position,
  type ReadOptions,
  RevisionConflict,
  type SealedEvent,
  type StoredEvent,
} from '../event-log.port';
import { BATCH_CHARACTERS, BATCH_EVENTS, charactersOf, checkAppends } from '../limits';
import { format1RecordedAt, recordingTime } from '../recording-time';
import { CommitNotifier } from './commit-notifier';
import { openLogFile } from './log-file';
import { whenUnlocked } from './when-unlocked';

type Row = [
  position: Position,
  stream: string,
  revision: number,
  id: string,
  type: string,
  hash: string,
  imported: number,
  data: string,
  meta: string,
  recorded: number | null,
];

const SELECT = `SELECT format('%016d', position), stream, revision, id, type, lower(hex(hash)), imported, data, meta, recorded FROM events`;

export async function openSqliteLog(path: string, mustExist: boolean): Promise<EventLog> {
  const file = resolve(path);
  const db = await openLogFile(file, mustExist);
  return whenUnlocked(() => new SqliteLog(db, new CommitNotifier(`${file}-bell`)));
}

export class SqliteLog implements EventLog {
  private readonly select: Record<'after' | 'last' | 'forwards' | 'backwards', Statement<unknown[], Row>>;
  private readonly hashAt: Statement<[string, number], string>;
  private readonly insert: Statement;
  private readonly storeAll: Transaction<(appends: readonly Append[]) => void>;
  /** Keeps calls in order while one of them waits for the lock. */
  private writing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly db: Database,
    private readonly commits: CommitNotifier,
  ) {
    const rows = (rest: string): Statement<unknown[], Row> =>
      db.prepare<unknown[], Row>(`${SELECT} ${rest}`).raw();
    this.select = {
      after: rows('WHERE position > ? ORDER BY position'),
      last: rows('ORDER BY position DESC'),
      forwards: rows('WHERE stream = ? AND revision >= ? ORDER BY revision'),
      backwards: rows('WHERE stream = ? AND revision <= ? ORDER BY revision DESC'),
    };
    this.hashAt = db
      .prepare<[string, number], string>(
        'SELECT lower(hex(hash)) FROM events WHERE stream = ? AND revision = ?',
      )
      .pluck();
    this.insert = db.prepare(`
      INSERT INTO events (stream, revision, id, type, hash, imported, data, meta, recorded)
      VALUES (?, ?, ?, ?, unhex(?), ?, ?, ?, ?) ON CONFLICT DO NOTHING`);
    this.storeAll = db.transaction((appends) => appends.forEach(({ events }) => this.store(events)));
  }

  async append(appends: readonly Append[]): Promise<void> {
    if (appends.length === 0) return;
    checkAppends(appends);
    const written = this.writing.then(() => whenUnlocked(() => this.storeAll.immediate(appends)));
    this.writing = written.catch(() => undefined);
    await written;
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
      const batch = await whenUnlocked(() => batchOf(select.iterate(stream, next), limit - events.length));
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
    return Number((await this.last())?.position ?? 0) - Number(position ?? 0);
  }

  async close(): Promise<void> {
    await this.writing;
    this.db.close();
    this.commits.close();
  }

  private store(events: readonly SealedEvent[]): void {
    const [first] = events;
    if (first && first.revision > 0 && this.hashAt.get(first.stream, first.revision - 1) === undefined) {
      throw new RevisionConflict(first.stream);
    }
    let latest = batchOf(this.select.last.iterate(), 1).events[0]?.recordedAt ?? 0;
    for (const event of events) {
      const { stream, revision, id, type, hash, imported, data, meta } = event;
      latest = recordingTime(event, latest, Date.now());
      const { changes } = this.insert.run(
        stream,
        revision,
        id,
        type,
        hash,
        imported ? 1 : 0,
        data,
        meta,
        latest,
      );
      if (changes === 0 && this.hashAt.get(stream, revision) !== hash) throw new RevisionConflict(stream);
    }
  }

  private batchAfter(after: Position | undefined): Promise<Batch> {
    if (after !== undefined && !/^\d{16}$/.test(after))
      throw new RangeError(`${after} is not a position in this log`);
    return whenUnlocked(() =>
      batchOf(this.select.after.iterate(after === undefined ? -Infinity : Number(after))),
    );
  }
}

interface Batch {
  readonly events: StoredEvent[];
  /** It ended at a limit, so there may be more. */
  readonly full: boolean;
}

/** Each batch is a read transaction of its own, so that a slow reader never holds back the WAL. */
function batchOf(rows: Iterable<Row>, limit = BATCH_EVENTS): Batch {
  const events: StoredEvent[] = [];
  let characters = 0;
  for (const [position, stream, revision, id, type, hash, imported, data, meta, recorded] of rows) {
    const event = {
      stream,
      revision,
      id,
      type,
      data,
      meta,
      hash,
      position,
      recordedAt: recorded ?? format1RecordedAt(meta),
    };
    events.push(imported ? { ...event, imported: true } : event);
    characters += charactersOf(event);
    if (events.length >= Math.min(limit, BATCH_EVENTS) || characters >= BATCH_CHARACTERS)
      return { events, full: true };
  }
  return { events, full: false };
}
