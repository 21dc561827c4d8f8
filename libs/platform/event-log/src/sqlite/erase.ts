import type { Database } from 'better-sqlite3';
import { MAX_REWRITE_BYTES } from '../erased';
import type { SealedEvent } from '../event-log.port';
import { packBody } from '../packing';
import { vacuumIfAlone } from './compact';
import { emptyWal } from './empty-wal';
import { whenUnlocked } from './when-unlocked';

export async function eraseRows(db: Database, events: readonly SealedEvent[]): Promise<void> {
  const update = db.prepare(
    `UPDATE events SET original = NULL, text = NULL, packed = iif(packed IS NULL, NULL, @packed),
       plain_data = iif(packed IS NULL, @data, ''), plain_meta = iif(packed IS NULL, @meta, '')
     WHERE stream = @stream AND revision = @revision AND hash = unhex(@hash) AND type = @type`,
  );
  const rows = events.map((event) => ({ ...event, packed: packBody(event) }));
  await whenUnlocked(() => db.transaction(() => rows.forEach((row) => update.run(row))).immediate());
}

/** `secure_delete` zeroes what this version frees. Earlier ones left copies of rows, which only VACUUM removes. */
export async function scrubFile(db: Database, hasOldRows: boolean): Promise<string | undefined> {
  const number = (pragma: string): number => Number(db.pragma(pragma, { simple: true }));
  const isSmall = await whenUnlocked(() => number('page_count') * number('page_size') <= MAX_REWRITE_BYTES);
  if (hasOldRows && isSmall) await whenUnlocked(() => db.exec('VACUUM'));
  const isClean = !hasOldRows || isSmall || vacuumIfAlone(db);
  db.pragma('locking_mode = NORMAL');
  if (!(await emptyWal(db)))
    return "the log's write-ahead file, which another process keeps open for reading";
  return isClean
    ? undefined
    : 'free pages that an earlier version left in the log: writing it anew needs the platform stopped';
}
