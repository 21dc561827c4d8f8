import type { Database, Statement } from 'better-sqlite3';
import { messageOf } from '@kulkutie/errors';
import type { Position, StoredEvent } from '../event-log.port';
import { BATCH_CHARACTERS, BATCH_EVENTS, charactersOf } from '../limits';
import { type EventText, unpackEvent } from '../packing/packed-event';
import { format1RecordedAt } from '../recording-time';
import { formatOf } from './log-file';

export type Row = [
  position: number,
  stream: string,
  revision: number,
  type: string,
  hash: string,
  imported: number,
  recordedAt: number | null,
  /** Packed, or else the plain `data`. */
  body: Buffer | string,
  plainId: string,
  plainMeta: string,
];

export function selectRows(db: Database, rest: string): Statement<unknown[], Row> {
  const own =
    formatOf(db) === 1
      ? 'NULL, data, id, meta'
      : 'clock - behind, coalesce(packed, plain_data), plain_id, plain_meta';
  const sql = `SELECT position, stream, revision, type, lower(hex(hash)), imported, ${own} FROM events ${rest}`;
  return db.prepare<unknown[], Row>(sql).raw();
}

export function positionOf(number: number): Position {
  return String(number).padStart(16, '0');
}

export function eventOf(row: Row): StoredEvent {
  const [number, stream, revision, type, hash, imported, time, body, plainId, plainMeta] = row;
  const { id, data, meta } =
    typeof body === 'string' ? { id: plainId, data: body, meta: plainMeta } : unpack(number, body);
  const recordedAt = time ?? format1RecordedAt(meta);
  const event = { stream, revision, id, type, data, meta, hash, position: positionOf(number), recordedAt };
  return imported ? { ...event, imported: true } : event;
}

function unpack(number: number, packed: Buffer): EventText {
  try {
    return unpackEvent(packed);
  } catch (error) {
    const damage = new Error(`event ${number} cannot be unpacked: ${messageOf(error)}`);
    throw Object.assign(damage, { code: 'SQLITE_CORRUPT' });
  }
}

export interface Batch {
  readonly events: StoredEvent[];
  /** It ended at a limit, so there may be more. */
  readonly full: boolean;
}

/** Each batch is a read transaction of its own, so that a slow reader never holds back the WAL. */
export function batchOf(rows: Iterable<Row>, limit = BATCH_EVENTS, events: StoredEvent[] = []): Batch {
  let characters = 0;
  for (const row of rows) {
    const event = eventOf(row);
    characters += charactersOf(event);
    if (events.push(event) >= Math.min(limit, BATCH_EVENTS) || characters >= BATCH_CHARACTERS)
      return { events, full: true };
  }
  return { events, full: false };
}
