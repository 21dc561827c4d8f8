import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { codeOf, messageOf } from '@kulkutie/errors';

/** Raise it when the tables or the facts change shape: a cache of another format is rebuilt. */
const FORMAT = 3;
const MOST_REPLICAS = 16;

const SCHEMA = `
  CREATE TABLE progress (only INTEGER PRIMARY KEY, json TEXT NOT NULL) STRICT;
  PRAGMA user_version = ${FORMAT};
`;

export const isDamage = (error: unknown): boolean => /^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error));

export function removeCacheFile(file: string): void {
  for (const suffix of ['-wal', '']) rmSync(file + suffix, { force: true });
}

function openLocked(file: string): Database.Database {
  const db = new Database(file, { timeout: 0 });
  try {
    db.pragma('locking_mode = EXCLUSIVE');
    db.pragma('journal_mode = WAL');
    // What a power cut loses is read from the log again.
    db.pragma('synchronous = NORMAL');
    db.pragma('cache_size = -2048');
    db.transaction(() => {
      if (db.pragma('user_version', { simple: true }) === FORMAT) return;
      db.exec(`DROP TABLE IF EXISTS facts; DROP TABLE IF EXISTS progress; ${SCHEMA}`);
    }).exclusive();
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

/** Replicas on one machine each lock a file of their own, so that a frozen one cannot hold up another. */
export function openCacheFile(folder: string): Database.Database {
  mkdirSync(folder, { recursive: true });
  for (let replica = 1; ; replica++) {
    const file = join(folder, replica === 1 ? 'conflicts.sqlite' : `conflicts-${replica}.sqlite`);
    try {
      return openLocked(file);
    } catch (error) {
      if (isDamage(error)) {
        removeCacheFile(file);
        return openLocked(file);
      }
      if (!codeOf(error).startsWith('SQLITE_BUSY') || replica === MOST_REPLICAS) {
        throw new Error(`cannot open the cache ${file}: ${messageOf(error)}`, { cause: error });
      }
    }
  }
}
