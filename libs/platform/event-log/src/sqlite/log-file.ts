import { existsSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import { messageOf, UserError } from '@kulkutie/errors';
import { LOG_FORMAT } from '../event-log.port';
import { whenUnlocked } from './when-unlocked';

/** "Kulk", which tells the log from any other SQLite file. */
const APPLICATION_ID = 0x4b756c6b;

const SCHEMA = `
  CREATE TABLE events (
    position INTEGER PRIMARY KEY,
    stream   TEXT    NOT NULL,
    revision INTEGER NOT NULL,
    id       TEXT    NOT NULL,
    type     TEXT    NOT NULL,
    hash     BLOB    NOT NULL,
    imported INTEGER NOT NULL,
    data     TEXT    NOT NULL,
    meta     TEXT    NOT NULL,
    recorded INTEGER,
    UNIQUE (stream, revision)
  ) STRICT;
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${LOG_FORMAT};
`;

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
        const lacksTimes = (): boolean => db.pragma('user_version', { simple: true }) === 1;
        const upgrade = `ALTER TABLE events ADD COLUMN recorded INTEGER; PRAGMA user_version = ${LOG_FORMAT}`;
        if (lacksTimes()) db.transaction(() => lacksTimes() && db.exec(upgrade)).immediate();
        db.pragma('synchronous = FULL');
        db.pragma('cache_size = -4096');
        db.pragma(`journal_size_limit = ${32 * 1024 * 1024}`);
        // A copy made with VACUUM INTO has lost its journal mode.
        if (!mustExist) db.pragma('journal_mode = WAL');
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
  // A route set takes some 2 kB, so a page of the default size would often stay half empty.
  db.pragma('page_size = 8192');
  db.pragma('journal_mode = WAL');
  // Services start together, and another may have got here first.
  db.transaction(() => isBlank(db) && db.exec(SCHEMA)).immediate();
}

function checkFormat(db: Database.Database, file: string): void {
  if (db.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
    throw new UserError(`${file} is a SQLite file, but not an event log; check --data or --log-url`);
  }
  const format = Number(db.pragma('user_version', { simple: true }));
  if (format > LOG_FORMAT) {
    throw new UserError(
      `the event log ${file} has format ${format}, and this version reads up to ${LOG_FORMAT}; upgrade Kulkutie`,
    );
  }
}
