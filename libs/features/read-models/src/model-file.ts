import { closeSync, fsyncSync, openSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import Database, { type Statement } from 'better-sqlite3';
import { codeOf } from '@kulkutie/errors';
import { idKey, keys } from './keys';
import { NAME_COLUMNS } from './short-names';
import { StoredFacts } from './stored-facts';

/** Raise it with any change to the tables or to what is projected. It is part of each file's name. */
export const MODEL_VERSION = 15;

/**
 * IDs are random, so one index of them all would have each transaction rewrite pages all over it. They are
 * indexed in blocks of consecutive events instead: adding stays cheap, and a search takes one seek a block.
 */
const BLOCK_BITS = 15;

/**
 * `time` is the time of receipt, by which lists are sorted, and `recorded` is what `asOf` goes by. It is kept as a
 * `delay`, which takes a byte or two. `stops` and `notifications` need no time of receipt, so their `time` is `recorded`.
 */
const SCHEMA = `
  CREATE TABLE checkpoint (
    position TEXT, stream TEXT, revision INTEGER, hash TEXT,
    seq INTEGER NOT NULL, route_sets INTEGER NOT NULL, complete INTEGER NOT NULL);
  INSERT INTO checkpoint (seq, route_sets, complete) VALUES (0, 0, 0);

  CREATE TABLE archive (events INTEGER NOT NULL, until INTEGER, shrunk INTEGER NOT NULL, files TEXT NOT NULL);
  INSERT INTO archive VALUES (0, NULL, -1, '[]');
  CREATE TABLE archived (
    date TEXT, name TEXT, first INTEGER NOT NULL, last INTEGER NOT NULL, until INTEGER NOT NULL,
    PRIMARY KEY (date, name)) WITHOUT ROWID;

  CREATE TABLE events (
    seq INTEGER PRIMARY KEY, ${NAME_COLUMNS}, time INTEGER NOT NULL,
    happened INTEGER, cause INTEGER, version INTEGER, replaces INTEGER,
    revision INTEGER NOT NULL, data BLOB, sender TEXT,
    delay INTEGER NOT NULL, recorded INTEGER AS (time + delay));
  CREATE INDEX events_by_id ON events (seq >> ${BLOCK_BITS}, id_key);
  CREATE INDEX events_by_cause ON events (cause) WHERE cause IS NOT NULL;
  CREATE INDEX route_sets_by_version ON events (version) WHERE kind = 'routeset';

  CREATE TABLE marks (
    key TEXT, time INTEGER, seq INTEGER, delay INTEGER NOT NULL, recorded INTEGER AS (time + delay),
    PRIMARY KEY (key, time, seq)) WITHOUT ROWID;

  CREATE TABLE station_hours (
    hour INTEGER, key TEXT, first INTEGER NOT NULL, last INTEGER NOT NULL, PRIMARY KEY (hour, key)) WITHOUT ROWID;

  CREATE TABLE station_sources (
    station TEXT, sender TEXT, recorded INTEGER NOT NULL, PRIMARY KEY (station, sender)) WITHOUT ROWID;

  CREATE TABLE message_ids (block INTEGER, name TEXT, seq INTEGER, PRIMARY KEY (block, name, seq)) WITHOUT ROWID;

  CREATE TABLE stops (
    station TEXT, scheduled INTEGER, train TEXT, date TEXT, time INTEGER NOT NULL,
    PRIMARY KEY (station, scheduled, train, date)) WITHOUT ROWID;

  CREATE TABLE drifts (
    date TEXT, train TEXT, early INTEGER NOT NULL, late INTEGER NOT NULL, PRIMARY KEY (date, train)) WITHOUT ROWID;

  CREATE TABLE paths (
    date TEXT, train TEXT, places TEXT, stops BLOB, PRIMARY KEY (date, train, places, stops)) WITHOUT ROWID;

  CREATE TABLE notifications (
    id TEXT, version INTEGER, kind TEXT NOT NULL, state TEXT NOT NULL, modified INTEGER NOT NULL,
    time INTEGER NOT NULL, seq INTEGER NOT NULL, voided_by INTEGER NOT NULL,
    PRIMARY KEY (id, version, voided_by)) WITHOUT ROWID;
  CREATE INDEX notifications_by_modified ON notifications (modified);

  CREATE TABLE facts (
    id INTEGER PRIMARY KEY, key TEXT NOT NULL, position TEXT NOT NULL, recorded INTEGER NOT NULL, value TEXT NOT NULL);
  CREATE INDEX facts_by_key ON facts (key);

  CREATE TABLE faults (
    time INTEGER, seq INTEGER, code TEXT, field TEXT, sender TEXT NOT NULL, recorded INTEGER NOT NULL,
    PRIMARY KEY (time, seq, code, field)) WITHOUT ROWID;

  CREATE TABLE deliveries (
    destination TEXT, last INTEGER, seq INTEGER, first INTEGER NOT NULL, time INTEGER NOT NULL, skipped TEXT,
    sent_total INTEGER NOT NULL, skipped_total INTEGER NOT NULL,
    PRIMARY KEY (destination, last, seq)) WITHOUT ROWID;
  CREATE INDEX deliveries_by_time ON deliveries (destination, time, seq);

  CREATE TABLE acknowledgements (
    destination TEXT, subscriber TEXT, last INTEGER, first INTEGER NOT NULL, at INTEGER NOT NULL, recorded INTEGER NOT NULL,
    PRIMARY KEY (destination, subscriber, last)) WITHOUT ROWID;
`;

const SEQ_OF_ID = `SELECT seq FROM events WHERE seq >> ${BLOCK_BITS} = ? AND id_key = ? AND id = ?`;

export function blockOf(seq: number): number {
  return Math.floor(seq / 2 ** BLOCK_BITS);
}

/** The last event that a file holds. */
export interface Checkpoint {
  readonly position: string | null;
  readonly stream: string | null;
  readonly revision: number | null;
  readonly hash: string | null;
  /** Events so far. An event's `seq` is its number in the log, from 1. */
  readonly seq: number;
  readonly routeSets: number;
  /** 1 once the file has reached the end of the log. */
  readonly complete: number;
}

/** One SQLite file of read models. */
export class ModelFile {
  readonly db: Database.Database;
  private readonly statements = new Map<string, Statement>();
  private storedFacts?: StoredFacts;
  private caches: { readonly erasure?: number } = {};

  /**
   * Unless it is `existing`, the path must be new and known to no other process.
   * A `draft` is written with no journal, and is of no use to others until `finishDraft`.
   */
  constructor(
    readonly path: string,
    mode: 'existing' | 'new' | 'draft' = 'existing',
  ) {
    const create = mode !== 'existing';
    // Waiting for a lock blocks the whole process, so writers wait only briefly and try again.
    this.db = new Database(path, { fileMustExist: !create, timeout: 50 });
    try {
      // A packed timetable takes 1 or 2 kB, so a page of the default size would often stay half empty.
      if (create) this.db.pragma('page_size = 8192');
      if (create) this.db.pragma('auto_vacuum = INCREMENTAL');
      if (create)
        this.db.unsafeMode(mode === 'draft').pragma(`journal_mode = ${mode === 'draft' ? 'OFF' : 'WAL'}`);
      // No commit waits for the disk. A power cut can lose the last ones, but cannot tear the file.
      this.db.pragma(`synchronous = ${mode === 'draft' ? 'OFF' : 'NORMAL'}`);
      // Or a row that moves would leave a copy of its text, out of an erasure's reach.
      this.db.pragma('secure_delete = ON');
      this.db.pragma('wal_autocheckpoint = 4000');
      this.db.pragma('cache_size = -12000');
      if (create) this.db.transaction(() => this.db.exec(SCHEMA))();
    } catch (error) {
      this.db.close();
      throw error;
    }
  }

  sql<Row = unknown>(text: string): Statement<unknown[], Row> {
    let statement = this.statements.get(text);
    if (!statement) this.statements.set(text, (statement = this.db.prepare(text)));
    return statement as Statement<unknown[], Row>;
  }

  /** For reading. A transaction may be rolled back, so it adds through a store of its own. */
  facts(): StoredFacts {
    return (this.storedFacts ??= new StoredFacts(this)).refresh();
  }

  /** A new object after each erasure, whichever process has projected it. */
  cacheKey(): object {
    const erasure = this.sql<number>(
      'SELECT seq FROM marks WHERE key = ? ORDER BY time DESC, seq DESC LIMIT 1',
    )
      .pluck()
      .get(keys.kind('erasure'));
    if (erasure !== this.caches.erasure) this.caches = { erasure };
    return this.caches;
  }

  checkpoint(): Checkpoint {
    const row = this.sql<Checkpoint>(
      'SELECT position, stream, revision, hash, seq, route_sets AS routeSets, complete FROM checkpoint',
    ).get();
    if (!row) throw new Database.SqliteError('the checkpoint is missing', 'SQLITE_CORRUPT');
    return row;
  }

  /** The `seq` of the event with an ID, searching back from the event `newest`. */
  seqOf(id: string, newest = this.checkpoint().seq): number | undefined {
    const find = this.sql<number>(SEQ_OF_ID).pluck();
    for (let block = blockOf(newest); block >= 0; block--) {
      const seq = find.get(block, idKey(id), id);
      if (seq !== undefined) return seq;
    }
    return undefined;
  }

  /** Puts a draft on the disk, and closes it. */
  finishDraft(): void {
    this.db.pragma('journal_mode = WAL');
    this.db.close();
    const descriptor = openSync(this.path, 'r+');
    fsyncSync(descriptor);
    closeSync(descriptor);
  }

  close(): void {
    this.db.close();
  }
}

/** Waits out another writer's transaction, but not for ever: that writer may be frozen. */
export async function whenFree<Result>(work: () => Result): Promise<Result> {
  const deadline = Date.now() + 4000;
  for (;;) {
    try {
      return work();
    } catch (error) {
      if (!isBusy(error) || Date.now() > deadline) throw error;
      await sleep(20);
    }
  }
}

export function isBusy(error: unknown): boolean {
  return /^SQLITE_(BUSY|PROTOCOL)/.test(codeOf(error));
}

/** The file is gone or is not what was written, so only a rebuild helps. */
export function isDamage(error: unknown): boolean {
  return (
    /^SQLITE_(CORRUPT|NOTADB|IOERR_SHORT_READ|READONLY_DBMOVED)/.test(codeOf(error)) ||
    (codeOf(error) === 'SQLITE_ERROR' && /no such table/.test(String(error)))
  );
}
