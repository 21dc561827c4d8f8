import { type EventMeta, JUDGEMENT, type Origin, type PackedBytes } from '@kulkutie/contracts';
import { carriesPassengers, type Timetable, typeOfKind } from '@kulkutie/kinds';
import type { StoredEvent } from '../event-log.port';
import { unpackBytes } from '../packed-bytes';

// Formats 1 and 2 are what versions 0.1.0 and 0.2.0 stored. An import keeps an event's text and not its format,
// so an old event is told by its shape.

type OldMeta = EventMeta & { readonly origin: Origin & { readonly bytes: PackedBytes } };

const [TIMETABLE, TRACK_CHANGE] = [typeOfKind('timetable'), typeOfKind('trackchange')];

export const hasOriginalInMeta = ({ meta }: StoredEvent): boolean => meta.includes('"bytes":{"encoding":');

/** Gives an event of any format today's shape. Its hash covers the stored text, and does not fit the result. */
export function upcast(event: StoredEvent, withOriginal: boolean): StoredEvent {
  const { type, data } = event;
  const changed = (fields: object): StoredEvent => ({
    ...event,
    data: JSON.stringify({ ...JSON.parse(data), ...fields }),
  });
  // In format 1 only a route changed a track, and a judgement's snapshot was a cache of the judgements before it.
  if (type === TRACK_CHANGE && !data.includes('"source":')) return changed({ source: 'ROUTE' });
  if (type === JUDGEMENT && data.includes('"snapshot":')) return changed({ snapshot: undefined });
  if (!hasOriginalInMeta(event)) return event;
  if (type !== TIMETABLE || data.includes('"latest":')) return withoutBytes(event, withOriginal);
  // Format 1 kept a timetable's plan alone, so only the original tells a repeat from one with new estimates.
  return withoutBytes(changed({ carriesPassengers: carriesPassengers(JSON.parse(data) as Timetable) }), true);
}

/** Both formats kept the original in `meta`. Their free text stays in the body. */
function withoutBytes(event: StoredEvent, withOriginal: boolean): StoredEvent {
  const meta = JSON.parse(event.meta) as OldMeta;
  const { bytes, ...origin } = meta.origin;
  return {
    ...event,
    meta: JSON.stringify({ ...meta, origin: { ...origin, cutFrom: bytes.cutFrom } }),
    ...(withOriginal && { original: unpackBytes(bytes) }),
  };
}
