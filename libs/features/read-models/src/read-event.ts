import { UserError } from '@kulkutie/errors';
import type { EventLog, Parts, StoredEvent } from '@kulkutie/event-log';
import type { EventRow } from './view';

export class EventMissing extends UserError {}

export async function readEvent(
  log: EventLog,
  { stream, revision, id }: EventRow,
  parts?: Parts,
): Promise<StoredEvent> {
  const [event] = await log.read(stream, { from: revision, limit: 1, parts });
  if (event?.id === id) return event;
  throw new EventMissing(`event ${id} is no longer in the log's stream ${stream}; run \`kulkutie verify\``);
}
