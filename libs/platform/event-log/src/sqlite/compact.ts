import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Database } from 'better-sqlite3';
import { codeOf } from '@kulkutie/errors';
import type { Shrinking } from '../event-log.port';
import { packBody, unpackBody } from '../packing';
import { openLogFile, upgrade } from './log-file';
import { batchOf, selectRows } from './rows';
import { whenUnlocked } from './when-unlocked';

export type OnCompacted = (events: number, share: number) => void;

export interface Compaction extends Shrinking {
  readonly packed: number;
}

/** Lets a running platform take the lock between batches. */
const PAUSE_MS = 2;

/** Every commit leaves a whole log with the same events at the same positions, so it can be killed and run again. */
export async function compactLogFile(file: string, onProgress?: OnCompacted): Promise<Compaction> {
  const db = await openLogFile(file, true);
  const bytesBefore = statSync(file).size;
  let result: Pick<Compaction, 'packed' | 'inUse'>;
  try {
    await whenUnlocked(() => upgrade(db));
    result = { packed: await packPlainRows(db, onProgress), inUse: !vacuumIfAlone(db) };
  } finally {
    db.close();
  }
  return { ...result, bytesBefore, bytesAfter: statSync(file).size };
}

async function packPlainRows(db: Database, onProgress: OnCompacted | undefined): Promise<number> {
  const numberBy = (sql: string): Promise<number> =>
    whenUnlocked(() => Number(db.prepare(sql).pluck().get() ?? 0));
  const end = await numberBy('SELECT position FROM events WHERE packed IS NULL ORDER BY position DESC');
  const rows = selectRows(
    db,
    `WHERE position > ? AND position <= ${end} AND packed IS NULL ORDER BY position`,
    'hashed',
  );
  const update = db.prepare(
    "UPDATE events SET plain_id = '', plain_data = '', plain_meta = '', clock = ?, behind = ?, packed = ? WHERE position = ?",
  );
  const store = db.transaction((changes: unknown[][]) => changes.forEach((values) => update.run(values)));
  let [after, packed] = [0, 0];
  let clock: number | undefined;
  for (;;) {
    const { events } = await whenUnlocked(() => batchOf(rows.iterate(after), { parts: 'hashed' }));
    if (!events[0]) return packed;
    clock ??= await numberBy(
      `SELECT clock FROM events WHERE position < ${Number(events[0].position)} ORDER BY position DESC`,
    );
    const changes: unknown[][] = [];
    for (const { id, data, meta, recordedAt, position } of events) {
      const bytes = packBody({ id, data, meta });
      if (!isDeepStrictEqual(unpackBody(bytes), { id, data, meta }))
        throw new Error(`event ${id} would not come back exactly, so it was left as it is`);
      clock = Math.max(clock, recordedAt);
      after = Number(position);
      changes.push([clock, clock - recordedAt, bytes, after]);
    }
    await whenUnlocked(() => store.immediate(changes));
    packed += events.length;
    onProgress?.(packed, after / end);
    await sleep(PAUSE_MS);
  }
}

/** VACUUM holds the write lock from start to end, which would stop a running platform. */
export function vacuumIfAlone(db: Database): boolean {
  try {
    db.exec(
      'PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT; PRAGMA auto_vacuum = INCREMENTAL; VACUUM',
    );
    return true;
  } catch (error) {
    if (!codeOf(error).startsWith('SQLITE_BUSY')) throw error;
    db.pragma('locking_mode = NORMAL');
    return false;
  }
}
