import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from 'better-sqlite3';
import type { SealedEvent, Shrinking } from '../event-log.port';
import { packBody } from '../packing';
import { vacuumIfAlone } from './compact';
import { whenUnlocked } from './when-unlocked';

/** Lets a running platform take the lock in between. */
const PAUSE_MS = 5;
const PAGES_AT_ONCE = 256;

export async function thinRows(db: Database, stubs: readonly SealedEvent[]): Promise<void> {
  const packed = stubs.map((stub) => ({ ...stub, packed: packBody(stub) }));
  const replace = (): void => {
    const update = db.prepare(
      `UPDATE events SET type = @type, packed = @packed, plain_id = '', plain_data = '', plain_meta = '', original = NULL, text = NULL,
         behind = coalesce(behind, 0), clock = coalesce(clock, @recordedAt)
       WHERE stream = @stream AND revision = @revision AND hash = unhex(@hash)`,
    );
    const remove = db.prepare('DELETE FROM events WHERE stream = @stream AND revision < @revision');
    for (const stub of packed) if (update.run(stub).changes > 0) remove.run(stub);
  };
  await whenUnlocked(() => db.transaction(replace).immediate());
  await sleep(PAUSE_MS);
}

export async function shrinkFile(db: Database): Promise<Shrinking> {
  const pragma = (text: string): Promise<number> =>
    whenUnlocked(() => Number(db.pragma(text, { simple: true })));
  const bytes = async (): Promise<number> => (await pragma('page_count')) * (await pragma('page_size'));
  const bytesBefore = await bytes();
  const isIncremental = (await pragma('auto_vacuum')) > 0;
  const inUse = !isIncremental && (await pragma('freelist_count')) > 0 && !vacuumIfAlone(db);
  while (isIncremental && (await pragma('freelist_count')) > 0) {
    await whenUnlocked(() => db.exec(`PRAGMA incremental_vacuum(${PAGES_AT_ONCE})`));
    await sleep(PAUSE_MS);
  }
  await pragma('wal_checkpoint(PASSIVE)');
  return { bytesBefore, bytesAfter: await bytes(), inUse };
}
