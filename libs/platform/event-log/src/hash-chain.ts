import { hash } from 'node:crypto';
import type { EventMeta, EventRef, LogEvent } from '@kulkutie/contracts';
import { digestOfAttachment, mapAttachments, salted } from './attachments';
import type { SealedEvent } from './event-log.port';

/** The last event of a stream, as far as the next one needs it. Undefined for an empty stream. */
export type StreamHead = Pick<SealedEvent, 'revision' | 'hash'> | undefined;

export function hashOf(event: Omit<SealedEvent, 'hash'>, previousHash = ''): string {
  const { stream, revision, id, type, meta, data } = event;
  return hash('sha256', `${previousHash}\n${stream}\n${revision}\n${id}\n${type}\n${meta}\n${data}`);
}

/** What is to be kept beside an event's body, so that it can be erased. */
export interface Erasable {
  readonly original?: Uint8Array;
  /** The event's `data` and `meta` without their free text. They become the body, and the whole an attachment. */
  readonly withoutText?: Pick<LogEvent, 'data' | 'meta'>;
}

/** Chains an event to the head of its stream. The result is the new head. With attachments, each call gives another hash. */
export function seal(
  stream: string,
  head: StreamHead,
  event: LogEvent,
  { original, withoutText }: Erasable = {},
): SealedEvent {
  const body = withoutText ?? event;
  const data = JSON.stringify(body.data);
  const whole = withoutText && `${JSON.stringify(event.meta)}\n${JSON.stringify(event.data)}`;
  const text = whole && whole !== `${JSON.stringify(body.meta)}\n${data}` ? Buffer.from(whole) : undefined;
  const attachments = mapAttachments<Uint8Array, Buffer>({ original, text }, salted);
  const sealed = {
    stream,
    revision: head ? head.revision + 1 : 0,
    id: event.id,
    type: event.type,
    data,
    meta: JSON.stringify({ ...body.meta, attachments: mapAttachments(attachments, digestOfAttachment) }),
    hash: '',
    ...(attachments && { attachments }),
    ...(head && { previous: head.hash }),
  };
  sealed.hash = hashOf(sealed, head?.hash);
  return sealed;
}

/** Parses a stored event. The caller knows `Data` from its type. */
export function unseal<Data = unknown>(event: SealedEvent): LogEvent<Data> {
  return {
    id: event.id,
    type: event.type,
    data: JSON.parse(event.data) as Data,
    meta: JSON.parse(event.meta) as EventMeta,
  };
}

export function refOf({ stream, revision, id }: SealedEvent): EventRef {
  return { stream, revision, id };
}
