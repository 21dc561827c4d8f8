import { STUB } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import { archiveOf, type EventLog, type Parts, type StoredEvent } from '@kulkutie/event-log';
import { Archived } from './archived';
import type { EventRow } from './view';

export class EventMissing extends UserError {}

export async function readEvent(
  log: EventLog,
  { stream, revision, id, seq }: EventRow,
  parts?: Parts,
): Promise<StoredEvent> {
  const [event] = await log.read(stream, { from: revision, limit: 1, parts });
  if (event?.id === id && event.type !== STUB) return event;
  // The read models follow a removal only once it is finished.
  const files = (await archiveOf(log))?.files.filter(({ first, last }) => first <= seq && seq <= last) ?? [];
  if (files.length > 0) throw new Archived(files);
  throw new EventMissing(`event ${id} is no longer in the log's stream ${stream}; run \`kulkutie verify\``);
}
