import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from 'better-sqlite3';

const TRIES = 40;

/** The write-ahead file keeps old copies of pages. False if another process would not let it be emptied. */
export async function emptyWal(db: Database): Promise<boolean> {
  const timeout = Number(db.pragma('busy_timeout', { simple: true }));
  for (let tries = 0; tries < TRIES; tries++, await sleep(100)) {
    // Writers wait meanwhile, so that readers can finish.
    db.pragma('busy_timeout = 150');
    const isBusy = db.pragma('wal_checkpoint(TRUNCATE)', { simple: true });
    db.pragma(`busy_timeout = ${timeout}`);
    if (!isBusy) return true;
  }
  return false;
}
