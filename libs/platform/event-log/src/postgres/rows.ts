import pg from 'pg';
import type { Position, SealedEvent, StoredEvent } from '../event-log.port';
import { charactersOf } from '../limits';
import { isFirstRules } from '../order-digest';
import { packEvent, unpackEvent } from '../packing/packed-event';
import { recordingTime } from '../recording-time';

export const COLUMNS = 'position, recorded, revision, characters, imported, stream, type, hash, body';

export type EventRow = [
  position: string,
  recorded: string,
  revision: string,
  characters: number,
  imported: boolean,
  stream: string,
  type: string,
  hash: Buffer,
  body: Buffer,
];

/** PostgreSQL's text cannot hold a NUL, and a stream's name can. */
export const escapeName = (name: string): string => name.replaceAll('\\', '\\\\').replaceAll('\0', '\\0');
export const unescapeName = (text: string): string =>
  text.replace(/\\([\\0])/g, (_, escaped) => (escaped === '0' ? '\0' : '\\'));

export function numberAt(position: Position | undefined): number {
  if (position !== undefined && !/^\d{16}$/.test(position)) {
    throw new RangeError(`${position} is not a position in this log`);
  }
  return Number(position ?? 0);
}

export function eventOf(row: EventRow): StoredEvent {
  const [position, recorded, revision, , imported, stream, type, hash, body] = row;
  const { id, data, meta } = unpackEvent(body);
  return {
    stream: unescapeName(stream),
    revision: Number(revision),
    id,
    type: unescapeName(type),
    data,
    meta,
    hash: hash.toString('hex'),
    position: position.padStart(16, '0'),
    recordedAt: Number(recorded),
    ...(imported && { imported }),
  };
}

const nameLiteral = (name: string): string => pg.escapeLiteral(escapeName(name));
const bytesLiteral = (bytes: Buffer): string => `decode('${bytes.toString('base64')}', 'base64')`;

/** An event as SQL, in the order of `COLUMNS`, for `kulkutie.append`. */
export function literalOf(event: SealedEvent): string {
  const { stream, revision, type, hash, imported } = event;
  const recorded = imported || isFirstRules(event) ? Math.trunc(recordingTime(event, 0, 0)) : 'NULL';
  const numbers = [recorded, Number(revision), charactersOf(event)];
  const names = [stream, type].map(nameLiteral);
  const bytes = [Buffer.from(hash, 'hex'), packEvent(event)].map(bytesLiteral);
  return `(NULL,${[...numbers, Boolean(imported), ...names, ...bytes].join()})`;
}
