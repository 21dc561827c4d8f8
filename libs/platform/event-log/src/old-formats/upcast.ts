import type { EventMeta, Origin, PackedBytes } from '@kulkutie/contracts';
import { typeOfKind } from '@kulkutie/kinds';
import type { StoredEvent } from '../event-log.port';
import { unpackBytes } from '../packed-bytes';

// Formats 1 and 2 are what versions 0.1.0 and 0.2.0 stored. An import keeps an event's text and not its format,
// so an old event is told by its shape.

type OldMeta = EventMeta & { readonly origin: Origin & { readonly bytes: PackedBytes } };

/** Gives an event of any format today's shape. Its hash covers the stored text, and does not fit the result. */
export function upcast(event: StoredEvent, withOriginal: boolean): StoredEvent {
  if (!event.meta.includes('"bytes":{"encoding":')) return event;
  const meta = JSON.parse(event.meta) as OldMeta;
  const { bytes, ...origin } = meta.origin;
  // Format 1 kept a timetable's plan alone, and no `latest`. Only the original tells a repeat from new estimates.
  const isPartial = event.type === typeOfKind('timetable') && !event.data.includes('"latest":');
  return {
    ...event,
    meta: JSON.stringify({ ...meta, origin: { ...origin, cutFrom: bytes.cutFrom } }),
    ...((withOriginal || isPartial) && { original: unpackBytes(bytes) }),
  };
}
