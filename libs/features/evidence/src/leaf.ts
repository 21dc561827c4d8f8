import type { EventMeta } from '@kulkutie/contracts';
import { type AttachmentsJson, attachmentsToJson, type StoredEvent } from '@kulkutie/event-log';
import { canonicalJson, digestOf } from './canonical-json';
import { leafHash } from './merkle';

/** An event as plain JSON. Its leaf holds digests of `data` and `meta`, so either can give way to its digest. */
export interface PlainEvent {
  readonly stream: string;
  readonly revision: number;
  readonly id: string;
  readonly type: string;
  readonly recordedAt: string;
  /** The link of its stream's hash chain. */
  readonly hash: string;
  readonly data?: unknown;
  readonly meta?: EventMeta;
  /** Outside the leaf: `meta` holds their digests. */
  readonly attachments?: AttachmentsJson;
  readonly withheld?: { readonly data?: string; readonly meta?: string };
  /** What an erasure left of the withheld parts of an event of format 1 or 2. It is outside the leaf. */
  readonly remains?: { readonly data: unknown; readonly meta: EventMeta };
}

/** From an event that was read as it is stored. */
export function plainEvent({
  stream,
  revision,
  id,
  type,
  recordedAt,
  hash,
  ...event
}: StoredEvent): PlainEvent {
  const content = { data: parsed(event.data), meta: parsed(event.meta) as EventMeta };
  const erased = content.meta?.erased;
  const attachments = attachmentsToJson(event.attachments);
  return {
    stream,
    revision,
    id,
    type,
    recordedAt: new Date(recordedAt).toISOString(),
    hash,
    ...(erased
      ? { data: erased.data ? undefined : content.data, withheld: erased, remains: content }
      : content),
    ...(attachments && { attachments }),
  };
}

export function withhold(event: PlainEvent, part: 'data' | 'meta'): PlainEvent {
  return {
    ...event,
    [part]: undefined,
    attachments: undefined,
    remains: undefined,
    withheld: { ...event.withheld, [part]: event.withheld?.[part] ?? digestOf(event[part]) },
  };
}

/** Checkpoints that have been handed out depend on this, so it must never change. */
export function leafOf(event: PlainEvent): Buffer {
  const { stream, revision, id, type, recordedAt, hash, withheld } = event;
  const [data, meta] = (['data', 'meta'] as const).map((part) =>
    event[part] === undefined ? withheld?.[part] : digestOf(event[part]),
  );
  return leafHash(Buffer.from(canonicalJson({ stream, revision, id, type, recordedAt, hash, data, meta })));
}

/** One damaged event must not stop the packs of all others. */
function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return json;
  }
}
