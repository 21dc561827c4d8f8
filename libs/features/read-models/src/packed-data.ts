import type { EventKind } from '@kulkutie/api-types';
import { packBody, unpackBody } from '@kulkutie/event-log';

/** An event's data in the read models: JSON text, or that text packed. */
export type PackedData = string | Buffer;

/** The many and the large. The rest stay text, so that SQL can look into them. */
const PACKED = new Set<EventKind>(['routeset', 'timetable', 'judgement', 'trackwork', 'restriction']);

export function packData(kind: EventKind, json: string): PackedData {
  return PACKED.has(kind) ? packBody({ id: '', data: json, meta: '' }) : json;
}

export function unpackData(data: PackedData): string {
  return typeof data === 'string' ? data : unpackBody(data).data;
}
