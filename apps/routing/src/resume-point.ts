import type { JetStreamManager, StreamInfo } from '@nats-io/jetstream';
import type { CloudEvent, EventRef } from '@kulkutie/contracts';
import type { EventLog, Position, StoredEvent } from '@kulkutie/event-log';
import { eventRefIn } from '@kulkutie/nats';
import type { ToldBefore } from './told-before';

/** Sorts before every position. */
export const LOG_START: Position = '';

/** An event without its content. */
export type Place = EventRef & { readonly position: Position };

export function placeOf({ stream, revision, id, position }: StoredEvent): Place {
  return { stream, revision, id, position };
}

export function refAt({ stream, revision, id }: Place): EventRef {
  return { stream, revision, id };
}

/** How far one destination has come. */
export interface Cursor {
  /** What was sent or skipped up to here is in the delivery records, or waits for the next one. */
  through: Place | undefined;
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
  told: ToldBefore,
): Promise<ResumePoint> {
  const recorded = positionOf(cursor);
  const sent = await lastSentPosition(jsm, log, info, told, recorded);
  const expected = cursor.sequence ?? info.state.last_seq;
  if (sent === undefined)
    return { after: recorded, sentThrough: LOG_START, lost: expected !== info.state.last_seq };
  // NATS lost the end of the stream, as when an older copy of it is put back, so the record is ahead of it.
  const rolledBack = info.state.last_seq < expected && sent < recorded;
  return { after: rolledBack ? sent : recorded, sentThrough: sent, lost: false };
}

/** Asking for more would hold up a recovery. The rest go on record as sent, with no time. */
const MAX_TIMES = 2000;

/** When the stream stored each event after a sequence, by ID. Routing sent them, and stopped before it recorded that. */
export async function timesSentAfter(
  jsm: JetStreamManager,
  { config, state }: StreamInfo,
  sequence = 0,
): Promise<Map<string, number>> {
  const times = new Map<string, number>();
  const oldest = Math.max(state.first_seq, sequence + 1, state.last_seq - MAX_TIMES);
  for (let start = oldest; start <= state.last_seq; start += LOOK_BACK) {
    const reads = Array.from({ length: Math.min(LOOK_BACK, state.last_seq - start + 1) }, (_, nth) =>
      jsm.streams.getMessage(config.name, { seq: start + nth }),
    );
    for (const message of await Promise.all(reads))
      if (message && eventRefIn(message.header))
        times.set(message.json<CloudEvent>().id, message.time.getTime());
  }
  return times;
}

async function lastSentPosition(
  jsm: JetStreamManager,
  log: EventLog,
  { config, state }: StreamInfo,
  told: ToldBefore,
  recorded: Position,
): Promise<Position | undefined> {
  const oldest = Math.max(state.first_seq, state.last_seq - LOOK_BACK, 1);
  for (let seq = state.last_seq; seq >= oldest; seq--) {
    const message = await jsm.streams.getMessage(config.name, { seq });
    const place = eventRefIn(message?.header);
    if (!message || !place) continue;
    const [event] = await log.read(place.stream, { from: place.revision, limit: 1 });
    // After a restore, the stream may hold events that this log never had.
    if (event?.id !== message.json<CloudEvent>().id) continue;
    // One that has been made again since tells nothing of the events before it.
    if (event.position <= recorded || !told.has(message.subject, event.id)) return event.position;
  }
  return undefined;
}
