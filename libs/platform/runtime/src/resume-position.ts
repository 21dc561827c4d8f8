import { DELIVERIES_STREAM } from '@kulkutie/contracts';
import {
  type EventLog,
  isInLog,
  type LogCheckpoint,
  type Position,
  type StoredEvent,
  timeOf,
  unseal,
} from '@kulkutie/event-log';
import { loadLegacyCheckpoint, messageAt, eventRefIn, retentionMillis } from '@kulkutie/nats';
import type { ServiceContext } from './service-context';
import type { Term } from './term';

/** Where a service goes on: at its checkpoint, at the one that version 0.1.0 left, or where its own results end. */
export async function resumePosition(
  context: ServiceContext,
  term: Term,
  log: EventLog,
  saved: LogCheckpoint | undefined,
  results: readonly string[],
): Promise<Position | undefined> {
  if (saved && (await term.track(isInLog(log, saved)))) return saved.position;
  if (saved) context.logger.warn('the checkpoint is of another log, or this log is an older copy');
  const legacy = saved ? undefined : await legacyPosition(context, log);
  if (legacy) return legacy;
  const horizon = await term.track(positionBefore(log, Date.now() - retentionMillis(context.settings)));
  return beforeLastCause(log, horizon, results);
}

async function legacyPosition({ jsm, name }: ServiceContext, log: EventLog): Promise<Position | undefined> {
  const checkpoint = await loadLegacyCheckpoint(jsm, name);
  const message = checkpoint && (await messageAt(jsm, checkpoint));
  const ref = eventRefIn(message?.header);
  const [event] = ref ? await log.read(ref.stream, { from: ref.revision, limit: 1 }) : [];
  return event?.id === message?.json<{ id: string }>().id ? event?.position : undefined;
}

/** Routing's last record before a time, by binary search. Nothing before it would be delivered any more. */
async function positionBefore(log: EventLog, time: number): Promise<Position | undefined> {
  const [last] = await log.read(DELIVERIES_STREAM, { backwards: true, limit: 1 });
  let found: Position | undefined;
  for (let low = 0, high = last?.revision ?? -1; low <= high;) {
    const middle = Math.floor((low + high) / 2);
    const [record] = await log.read(DELIVERIES_STREAM, { from: middle, limit: 1 });
    if (record && timeOf(record) < time) [found, low] = [record.position, middle + 1];
    else high = middle - 1;
  }
  return found;
}

/** The cause of the last result is handled again, as a crash may have cut its results short. */
async function beforeLastCause(
  log: EventLog,
  horizon: Position | undefined,
  results: readonly string[],
): Promise<Position | undefined> {
  let last: StoredEvent | undefined;
  for await (const events of log.readAll(horizon))
    last = events.findLast(({ type }) => results.includes(type)) ?? last;
  if (!last) return horizon;
  const { causedBy } = unseal(last).meta;
  let before = horizon;
  for await (const events of log.readAll(horizon)) {
    for (const { id, position } of events) {
      if (id === causedBy) return before;
      before = position;
    }
  }
  return horizon;
}
