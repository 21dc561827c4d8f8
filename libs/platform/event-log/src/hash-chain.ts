import { hash } from 'node:crypto';
import type { EventMeta, EventRef, LogEvent } from '@kulkutie/contracts';
import type { SealedEvent } from './event-log.port';

/** The last event of a stream, as far as the next one needs it. Undefined for an empty stream. */
export type StreamHead = Pick<SealedEvent, 'revision' | 'hash'> | undefined;

export function hashOf(event: Omit<SealedEvent, 'hash'>, previousHash = ''): string {
  const { stream, revision, id, type, meta, data } = event;
  return hash('sha256', `${previousHash}\n${stream}\n${revision}\n${id}\n${type}\n${meta}\n${data}`);
}

/** Chains an event to the head of its stream. The result is the new head. */
export function seal(stream: string, head: StreamHead, event: LogEvent): SealedEvent {
  const sealed = {
    stream,
    revision: head ? head.revision + 1 : 0,
    id: event.id,
    type: event.type,
    data: JSON.stringify(event.data),
    meta: JSON.stringify(event.meta),
    hash: '',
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
