import { existsSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import { messageOf, UserError } from '@kulkutie/errors';
import { LOG_FORMAT } from '../event-log.port';
import { whenUnlocked } from './when-unlocked';

/** "Kulk", which tells the log from any other SQLite file. */
const APPLICATION_ID = 0x4b756c6b;

/**
 * Format 1 had the first nine columns and format 2 twelve. A row with `packed` leaves the plain ones empty.
 * `clock` is the latest time of recording so far, which can be searched. A row's own is `behind` earlier.
 */
const TABLE = `CREATE TABLE events (
    position   INTEGER PRIMARY KEY,
    stream     TEXT    NOT NULL,
    revision   INTEGER NOT NULL,
    plain_id   TEXT    NOT NULL,
    type       TEXT    NOT NULL,
    hash       BLOB    NOT NULL,
    imported   INTEGER NOT NULL,
    plain_data TEXT    NOT NULL,
    plain_meta TEXT    NOT NULL,
    clock      INTEGER,
    behind     INTEGER,
    packed     BLOB,
    original   BLOB,
    text       BLOB,
    UNIQUE (stream, revision)
  ) STRICT`;
const SCHEMA = `${TABLE}; PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${LOG_FORMAT}`;

/** With `mustExist`, as for a command that only reads, a log of an earlier format is left as it is. */
export async function openLogFile(file: string, mustExist: boolean): Promise<Database.Database> {
  const missing = new UserError(`there is no event log at ${file}; check --data or --log-url`);
  if (mustExist && !existsSync(file)) throw missing;
  try {
    mkdirSync(dirname(file), { recursive: true });
    const db = new Database(file, { timeout: 0 });
    try {
      await whenUnlocked(() => {
        if (isBlank(db)) {
          if (mustExist) throw missing;
          create(db);
        }
        checkFormat(db, file);
        db.pragma('synchronous = FULL');
        // Or a row that moves would leave a copy of its text, out of an erasure's reach.
        db.pragma('secure_delete = ON');
        db.pragma('cache_size = -4096');
        db.pragma(`journal_size_limit = ${32 * 1024 * 1024}`);
        // A copy made with VACUUM INTO has lost its journal mode.
        if (!mustExist) db.pragma('journal_mode = WAL');
        if (!mustExist) upgrade(db);
      });
    } catch (error) {
      db.close();
      throw error;
    }
    return db;
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(`cannot open the event log ${file}: ${messageOf(error)}`, { cause: error });
  }
}

function isBlank(db: Database.Database): boolean {
  return db.prepare('SELECT 1 FROM sqlite_schema').get() === undefined;
}

function create(db: Database.Database): void {
  // A real timetable takes some 2 kB, so a page of the default size would often stay half empty.
  db.pragma('page_size = 8192');
  // So the file can shrink while it is in use.
  db.pragma('auto_vacuum = INCREMENTAL');
  db.pragma('journal_mode = WAL');
  // Services start together, and another may have got here first.
  db.transaction(() => isBlank(db) && db.exec(SCHEMA)).immediate();
}

function checkFormat(db: Database.Database, file: string): void {
  if (db.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
    throw new UserError(`${file} is a SQLite file, but not an event log; check --data or --log-url`);
  }
  const format = formatOf(db);
  if (format > LOG_FORMAT) {
    throw new UserError(
      `the event log ${file} has format ${format}, and this version reads up to ${LOG_FORMAT}; upgrade Kulkutie`,
    );
  }
}

export function formatOf(db: Database.Database): number {
  return Number(db.pragma('user_version', { simple: true }));
}

/**
 * One small commit, whatever the log's size: ALTER TABLE would read every row of a strict table, so this edits the
 * schema as https://sqlite.org/lang_altertable.html describes. The new columns stop an earlier version's writes.
 */
export function upgrade(db: Database.Database): void {
  if (formatOf(db) === LOG_FORMAT) return;
  db.unsafeMode(true).pragma('writable_schema = ON');
  try {
    db.transaction(() => {
      const version = Number(db.pragma('schema_version', { simple: true }));
      db.prepare("UPDATE sqlite_schema SET sql = ? WHERE name = 'events'").run(TABLE);
      db.exec(`PRAGMA schema_version = ${version + 1}; PRAGMA user_version = ${LOG_FORMAT}`);
    }).immediate();
  } finally {
    db.pragma('writable_schema = RESET');
    db.unsafeMode(false);
  }
}
