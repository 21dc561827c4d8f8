import type { AttachmentName } from '@kulkutie/contracts';
import { contentOf } from './attachments';
import type { Parts, Reading, SealedEvent, StoredEvent } from './event-log.port';
import { upcast } from './old-formats/upcast';

/** In the order in which the SQL stores select them. */
export const ATTACHMENTS_OF: Readonly<Record<Parts, readonly AttachmentName[]>> = {
  none: [],
  body: [],
  text: ['text'],
  original: ['text', 'original'],
  hashed: [],
  stored: ['text', 'original'],
};

/** A batch's last event is given whatever its type, so that a checkpoint passes those that were left out. */
export function isWanted({ types }: Reading, type: string, isLast: boolean): boolean {
  return isLast || !types || types.includes(type);
}

/** From an event as it is stored, with the attachments that its parts need. One that is absent leaves the body as it is. */
export function asRead(stored: StoredEvent, parts: Parts): StoredEvent {
  if (parts === 'none') return { ...stored, id: '', data: '', meta: '' };
  if (parts === 'hashed' || parts === 'stored') return stored;
  if (!stored.attachments) return upcast(stored, parts === 'original');
  const { attachments, ...event } = stored;
  return {
    ...event,
    ...textOf(stored),
    ...(attachments.original && { original: contentOf(attachments.original) }),
  };
}

/** A sealed event's `data` and `meta` with their free text. */
export function textOf(event: SealedEvent): Pick<SealedEvent, 'data' | 'meta'> {
  const text = event.attachments?.text;
  const [meta = event.meta, data = event.data] = text ? String(contentOf(text)).split('\n') : [];
  return { data, meta };
}
