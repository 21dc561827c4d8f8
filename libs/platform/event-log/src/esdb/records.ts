import type { EventData, Position as EsdbPosition, RecordedEvent } from '@eventstore/db-client';
import { UserError } from '@kulkutie/errors';
import { bytesOfAttachments } from '../attachments';
import { LOG_FORMAT, type Position, type SealedEvent, type StoredEvent } from '../event-log.port';
import { isFirstRules } from '../order-digest';
import { recordedAtOf, recordingTime } from '../recording-time';

/** An event's metadata in EventStoreDB. Its body is `{"data":…,"meta":…}`, sent as bytes so that the client keeps it exactly. */
export interface Header {
  /** The log's format. */
  readonly kulkutie: number;
  readonly id: string;
  readonly hash: string;
  readonly dataBytes: number;
  readonly imported?: true;
  /** Only where it is not the server's own time of writing. */
  readonly recordedAt?: number;
  /** The latest time of recording that the writer knew, as the server's clock can go back. */
  readonly notBefore?: number;
  /** The size of its attachments, which lie in a stream of their own. */
  readonly attachedBytes?: number;
}

const BEFORE_DATA = '{"data":';
const BEFORE_META = ',"meta":';

export interface Proposal {
  readonly event: SealedEvent;
  readonly record: EventData;
  /** As the server counts towards its append size limit. */
  readonly size: number;
}

export function propose(event: SealedEvent, notBefore: number): Proposal {
  const { id, type, hash, data, meta, imported } = event;
  const metadata = {
    kulkutie: LOG_FORMAT,
    id,
    hash,
    dataBytes: Buffer.byteLength(data),
    imported,
    recordedAt: imported || isFirstRules(event) ? recordingTime(event, notBefore, 0) : undefined,
    notBefore,
    attachedBytes: bytesOfAttachments(event) || undefined,
  } satisfies Header;
  const body = Buffer.from(`${BEFORE_DATA}${data}${BEFORE_META}${meta}}`);
  return {
    event,
    record: {
      // The server takes an append with a known ID for a retry. An ID made of the hash keeps it from
      // acknowledging an event that has our ID but other content, which would break the chain.
      id: hash.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-a$4-$5'),
      type,
      contentType: 'application/octet-stream',
      data: new Uint8Array(body.buffer, body.byteOffset, body.length),
      metadata,
    },
    size: body.length + Buffer.byteLength(JSON.stringify(metadata)) + type.length * 2,
  };
}

/** Undefined for the server's own events, and for another application's. */
export function eventOf(record: RecordedEvent): StoredEvent | undefined {
  const header = record.metadata as Header | undefined;
  if (record.streamId.startsWith('$') || typeof header?.kulkutie !== 'number' || !record.position)
    return undefined;
  if (header.kulkutie > LOG_FORMAT) {
    throw new UserError(
      `the event log has format ${header.kulkutie}, and this version reads up to ${LOG_FORMAT}; upgrade Kulkutie`,
    );
  }
  if (record.isJson) return undefined;
  const bytes = record.data as Uint8Array;
  const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const dataEnd = BEFORE_DATA.length + header.dataBytes;
  const meta = body.toString('utf8', dataEnd + BEFORE_META.length, body.length - 1);
  return {
    stream: record.streamId,
    revision: Number(record.revision),
    id: header.id,
    type: record.type,
    data: body.toString('utf8', BEFORE_DATA.length, dataEnd),
    meta,
    hash: header.hash,
    position: positionText(record.position),
    recordedAt:
      header.kulkutie === 1
        ? recordedAtOf({ meta })
        : (header.recordedAt ?? Math.max(record.created.getTime(), header.notBefore ?? 0)),
    ...(header.imported && { imported: true }),
  };
}

/** Both halves are unsigned 64-bit numbers, which have up to 20 digits. */
function positionText({ commit, prepare }: EsdbPosition): Position {
  return [commit, prepare].map((half) => half.toString().padStart(20, '0')).join('/');
}

export function parsePosition(position: Position): EsdbPosition {
  const [, commit, prepare] = /^(\d{20})\/(\d{20})$/.exec(position) ?? [];
  if (!commit || !prepare) throw new RangeError(`${position} is not a position in this log`);
  return { commit: BigInt(commit), prepare: BigInt(prepare) };
}
