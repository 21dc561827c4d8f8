import type { JetStreamManager, StreamInfo } from '@nats-io/jetstream';
import type { CloudEvent } from '@kulkutie/contracts';
import type { EventLog, Position, StoredEvent } from '@kulkutie/event-log';
import { eventRefIn } from '@kulkutie/nats';

/** Sorts before every position. */
export const LOG_START: Position = '';

/** How far one destination has come. */
export interface Cursor {
  /** What was sent or skipped up to here is in the delivery records, or waits for the next one. */
  through: StoredEvent | undefined;
  /** The stream's last sequence then. Undefined if there is no record, or it came by import and so tells of another NATS. */
  sequence: number | undefined;
}

export function positionOf({ through }: Pick<Cursor, 'through'>): Position {
  return through?.position ?? LOG_START;
}

export interface ResumePoint {
  /** Where to read the log from. */
  readonly after: Position;
  /** Events up to here are delivered. */
  readonly sentThrough: Position;
  /** The stream cannot tell what was sent after the record: it was wiped, or has expired. */
  readonly lost: boolean;
}

/** How many messages of strangers to look past. */
const LOOK_BACK = 64;

/** The stream's own last message is the truth about what was sent. The record stands in when there is none. */
export async function findResumePoint(
  jsm: JetStreamManager,
  log: EventLog,
  info: StreamInfo,
  cursor: Cursor,
): Promise<ResumePoint> {
  const sent = await lastSentPosition(jsm, log, info);
  const recorded = positionOf(cursor);
  const expected = cursor.sequence ?? info.state.last_seq;
  if (sent === undefined)
    return { after: recorded, sentThrough: LOG_START, lost: expected !== info.state.last_seq };
  // NATS lost the end of the stream, as in a power cut, so the record is ahead of it.
  const rolledBack = info.state.last_seq < expected && sent < recorded;
  return { after: rolledBack ? sent : recorded, sentThrough: sent, lost: false };
}

async function lastSentPosition(
  jsm: JetStreamManager,
  log: EventLog,
  { config, state }: StreamInfo,
): Promise<Position | undefined> {
  const oldest = Math.max(state.first_seq, state.last_seq - LOOK_BACK, 1);
  for (let seq = state.last_seq; seq >= oldest; seq--) {
    const message = await jsm.streams.getMessage(config.name, { seq });
    const place = eventRefIn(message?.header);
    if (!message || !place) continue;
    const [event] = await log.read(place.stream, { from: place.revision, limit: 1 });
    // After a restore, the stream may hold events that this log never had.
    if (event?.id === message.json<CloudEvent>().id) return event.position;
  }
  return undefined;
}
