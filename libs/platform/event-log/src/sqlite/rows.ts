import type { Database, Statement } from 'better-sqlite3';
import { messageOf } from '@kulkutie/errors';
import { mapAttachments } from '../attachments';
import { type Batch, positionOf } from '../batches';
import type { Parts, Reading, StoredEvent } from '../event-log.port';
import { BATCH_CHARACTERS, BATCH_EVENTS, charactersOf } from '../limits';
import { unpackAttachment, unpackBody } from '../packing';
import { asRead, ATTACHMENTS_OF, isWanted } from '../reading';
import { recordedAtOf } from '../recording-time';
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
  text?: Buffer | null,
  original?: Buffer | null,
];

/** A command that only reads may meet a table of an earlier format. */
export function selectRows(db: Database, rest: string, parts: Parts): Statement<unknown[], Row> {
  const format = formatOf(db);
  const columns = [
    'position, stream, revision, type, lower(hex(hash)), imported',
    format === 1
      ? 'NULL, data, id, meta'
      : 'clock - behind, coalesce(packed, plain_data), plain_id, plain_meta',
    ...(format < 3 ? [] : ATTACHMENTS_OF[parts]),
  ];
  return db.prepare<unknown[], Row>(`SELECT ${columns.join()} FROM events ${rest}`).raw();
}

function eventOf(row: Row, parts: Parts): StoredEvent {
  const [number, stream, revision, type, hash, imported, time, body, plainId, plainMeta, text, original] =
    row;
  try {
    const isPlain = typeof body === 'string';
    const { id, data, meta } =
      isPlain || parts === 'none'
        ? { id: plainId, data: isPlain ? body : '', meta: plainMeta }
        : unpackBody(body);
    const attachments = mapAttachments<Buffer, Buffer>({ original, text }, (one) =>
      unpackAttachment(one, data),
    );
    const recordedAt = time ?? recordedAtOf({ meta });
    const event = { stream, revision, id, type, data, meta, hash, position: positionOf(number), recordedAt };
    return asRead(
      { ...event, ...(imported > 0 && { imported: true }), ...(attachments && { attachments }) },
      parts,
    );
  } catch (error) {
    const damage = new Error(`event ${number} cannot be unpacked: ${messageOf(error)}`);
    throw Object.assign(damage, { code: 'SQLITE_CORRUPT' });
  }
}

/** Each batch is a read transaction of its own, so that a slow reader never holds back the WAL. */
export function batchOf(
  rows: Iterable<Row>,
  reading: Reading,
  limit = BATCH_EVENTS,
  events: StoredEvent[] = [],
): Batch {
  const { parts = 'text' } = reading;
  let [count, characters, full] = [0, 0, false];
  let passed: Row | undefined;
  for (const row of rows) {
    passed = isWanted(reading, row[3], false) ? undefined : row;
    if (!passed) {
      const event = eventOf(row, parts);
      events.push(event);
      characters += charactersOf(event);
    }
    full = ++count >= Math.min(limit, BATCH_EVENTS) || characters >= BATCH_CHARACTERS;
    if (full) break;
  }
  if (passed) events.push(eventOf(passed, parts));
  return { events, full };
}
