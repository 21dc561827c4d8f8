import { DAY_MS, isoTime, quote } from '@kulkutie/basics';
import { ERASURE_STREAMS, type LogEvent } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import { charactersOf, ErasedEvents, type EventLog, type StoredEvent, unseal } from '@kulkutie/event-log';
import { type Erasure, notificationNumber } from '@kulkutie/kinds';
import { FIXED, isFixed, logErasure } from './in-log';
import { notificationsOf, type Subject } from './select';

/** An erasure is a NATS message, and its events are held in memory until it is logged. */
const MAX_ERASURE = { events: 1000, characters: 50_000_000 };
const UNFINISHED_MS = 7 * DAY_MS;

export interface Request {
  readonly subject: Subject;
  readonly author: string;
  readonly reason: string;
}

export type Logged = Pick<LogEvent<Erasure>, 'id' | 'data'>;

export interface Recorded {
  readonly logged: readonly Logged[];
  /** Those that the request finishes, in case they were cut short. */
  readonly earlier: readonly Logged[];
  /** When the selected events were recorded. */
  readonly times: readonly number[];
  readonly left?: string;
}

/** The erasures for age of the last week in which there were any. Earlier ones have been finished since. */
function recentByAge(known: readonly LogEvent<Erasure>[]): Logged[] {
  const all = known.filter(({ data }) => data.before);
  const since = Date.parse(all.at(-1)?.meta.time ?? '') - UNFINISHED_MS;
  return all.filter(({ meta }) => Date.parse(meta.time) >= since);
}

/** Logs an erasure of the selected events that have none yet. */
export async function record(
  log: EventLog,
  { subject, author, reason }: Request,
  selected: AsyncIterable<StoredEvent>,
  known: readonly LogEvent<Erasure>[],
): Promise<Recorded> {
  const before = 'before' in subject ? isoTime(subject.before) : undefined;
  const stream = before ? ERASURE_STREAMS.byAge : ERASURE_STREAMS.asked;
  const erased = new ErasedEvents(known);
  const [times, due, logged] = [new Map<string, number>(), [] as StoredEvent[], [] as Logged[]];
  let notificationId = 'notification' in subject ? subject.notification : undefined;
  let [characters, left]: [number, string?] = [0];
  const flush = async (): Promise<void> => {
    characters = 0;
    if (due.length > 0)
      logged.push(await logErasure(log, stream, { author, reason, notificationId, before }, due.splice(0)));
  };
  for await (const event of selected) {
    if (!unseal(event).meta.origin)
      throw new UserError(
        `event ${event.id} is the platform's own, and has no original; erase the message that caused it`,
      );
    if (isFixed(log, event) && !before) throw new UserError(`nothing can be erased from ${FIXED}`);
    if (isFixed(log, event)) left = FIXED;
    if (isFixed(log, event) || times.has(event.id)) continue;
    times.set(event.id, event.recordedAt);
    if ('event' in subject && event.id === subject.event) [notificationId] = notificationsOf(event);
    if (erased.has(event.id)) continue;
    characters += charactersOf(event);
    if (due.push(event) >= MAX_ERASURE.events || characters > MAX_ERASURE.characters) await flush();
  }
  await flush();
  const isOwn = ({ data }: Logged): boolean =>
    ('notification' in subject && data.notificationId === notificationId) ||
    data.events.some(({ id }) => times.has(id));
  return {
    logged,
    earlier: before ? recentByAge(known) : known.filter(isOwn),
    times: [...times.values()],
    left,
  };
}

export function nothingOf(subject: Subject, unsearched: readonly string[]): UserError {
  const what =
    'notification' in subject
      ? notificationNumber(subject.notification)
      : `the event ${quote('event' in subject ? subject.event : '')}`;
  return new UserError([`the log has nothing of ${what}`, ...unsearched].join('; it may be in '));
}
