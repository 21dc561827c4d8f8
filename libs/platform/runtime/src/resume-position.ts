import {
  type EventLog,
  isInLog,
  type LogCheckpoint,
  type Position,
  positionBefore,
  type StoredEvent,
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
  // Nothing older would be delivered any more.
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
