import pg from 'pg';
import { mapAttachments } from '../attachments';
import { positionOf } from '../batches';
import type { Parts, SealedEvent, StoredEvent } from '../event-log.port';
import { charactersOf } from '../limits';
import { isFirstRules } from '../order-digest';
import { packAttachment, packBody, unpackAttachment, unpackBody } from '../packing';
import { asRead, ATTACHMENTS_OF } from '../reading';
import { recordingTime } from '../recording-time';

/** A command that only reads may meet a table of format 2, which has no attachments. */
export function columnsOf(parts: Parts, format: number): string {
  const body = parts === 'none' ? ['NULL'] : ['body', ...(format < 3 ? [] : ATTACHMENTS_OF[parts])];
  return `position, recorded, revision, characters, imported, stream, type, hash, ${body.join()}`;
}

export type EventRow = [
  position: string,
  recorded: string,
  revision: string,
  characters: number,
  imported: boolean,
  stream: string,
  type: string,
  hash: Buffer,
  body: Buffer | null,
  text?: Buffer | null,
  original?: Buffer | null,
];

/** PostgreSQL's text cannot hold a NUL, and a stream's name can. */
export const escapeName = (name: string): string => name.replaceAll('\\', '\\\\').replaceAll('\0', '\\0');
export const unescapeName = (text: string): string =>
  text.replace(/\\([\\0])/g, (_, escaped) => (escaped === '0' ? '\0' : '\\'));

export function eventOf(row: EventRow, parts: Parts): StoredEvent {
  const [position, recorded, revision, , imported, stream, type, hash, body, text, original] = row;
  const { id, data, meta } = body ? unpackBody(body) : { id: '', data: '', meta: '' };
  const attachments = mapAttachments<Buffer, Buffer>({ original, text }, (one) =>
    unpackAttachment(one, data),
  );
  const event = {
    stream: unescapeName(stream),
    revision: Number(revision),
    id,
    type: unescapeName(type),
    data,
    meta,
    hash: hash.toString('hex'),
    position: positionOf(position),
    recordedAt: Number(recorded),
    ...(imported && { imported }),
    ...(attachments && { attachments }),
  };
  return asRead(event, parts);
}

export const nameLiteral = (name: string): string => pg.escapeLiteral(escapeName(name));
export const bytesLiteral = (bytes: Buffer | undefined): string =>
  bytes ? `decode('${bytes.toString('base64')}', 'base64')` : 'NULL';
export const hashLiteral = (hash: string | undefined): string =>
  bytesLiteral(hash ? Buffer.from(hash, 'hex') : undefined);

/**
 * One message with no parameters, which the server commits without another word from us.
 * So a writer that freezes or is cut off never holds the lock.
 */
export function appendStatement(events: readonly SealedEvent[]): string {
  const previous = events.map((event) => hashLiteral(event.previous));
  return `SELECT kulkutie.append(ARRAY[${events.map(literalOf).join()}]::kulkutie.events[], ARRAY[${previous.join()}]::bytea[])`;
}

export function eraseStatement(event: SealedEvent): string {
  return `UPDATE kulkutie.events SET original = NULL, text = NULL, body = ${bytesLiteral(packBody(event))}
    WHERE stream = ${nameLiteral(event.stream)} AND revision = ${Number(event.revision)} 
      AND hash = ${hashLiteral(event.hash)} AND type = ${nameLiteral(event.type)}`;
}

/** In the order of the table's columns. */
function literalOf(event: SealedEvent): string {
  const { stream, revision, type, hash, imported } = event;
  const recorded = imported || isFirstRules(event) ? Math.trunc(recordingTime(event, 0, 0)) : 'NULL';
  const numbers = [recorded, Number(revision), charactersOf(event)];
  const names = [stream, type].map(nameLiteral);
  const packed = mapAttachments<Buffer, Buffer>(event.attachments, (one) => packAttachment(one, event.data));
  const bytes = [packBody(event), packed?.original, packed?.text].map(bytesLiteral);
  return `(${Number(event.number) || 'NULL'},${[...numbers, Boolean(imported), ...names, hashLiteral(hash), ...bytes].join()})`;
}
