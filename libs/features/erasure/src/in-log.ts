import { eventId, type Origin, RULES_STREAM } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import {
  ERASURE,
  erasedEntry,
  ErasedEvents,
  type EventLog,
  hasText,
  isOldFormat,
  RevisionConflict,
  seal,
  type StoredEvent,
  TYPES_WITH_TEXT,
  unseal,
} from '@kulkutie/event-log';
import { type Erasure, kindOfType } from '@kulkutie/kinds';
import { factsOf, matchRules, rulesOf, withholdsText } from '@kulkutie/routing-rules';
import { remainsAsErased, remainsOf } from './remains';
import { storedAt } from './select';

/** Each is a transaction, which holds up the platform's writes. */
const ERASED_AT_ONCE = 100;

export const FIXED =
  'what an earlier version stored in EventStoreDB, which cannot rewrite it. Stop the platform, `export` the log, `import` ' +
  'it into a new data folder and erase there. Then move it to a new EventStoreDB, and destroy the old one';

export const isFixed = (log: EventLog, event: StoredEvent): boolean =>
  !log.scrub && isOldFormat(event) && hasText(event);

/** The erasure goes first, so that nothing is ever missing without one. Gives it as it was logged. */
export async function logErasure(
  log: EventLog,
  stream: string,
  about: Omit<Erasure, 'events' | 'destinations'>,
  events: readonly StoredEvent[],
): Promise<{ id: string; data: Erasure }> {
  const data: Erasure = {
    ...about,
    events: events.map(remainsOf).map(erasedEntry),
    destinations: await destinationsOf(log, events),
  };
  const [head] = await log.read(stream, { backwards: true, limit: 1, parts: 'none' });
  const id = eventId('erasure', ...events.map((event) => event.id));
  const sealed = seal(stream, head, { id, type: ERASURE, data, meta: { time: new Date().toISOString() } });
  await log.append([{ events: [sealed] }]).catch((error: unknown) => {
    throw error instanceof RevisionConflict
      ? new UserError('another erasure is under way; try again')
      : error;
  });
  return { id, data };
}

/** Later rules count too, as a replay or a new subscriber's state gives old events. */
async function destinationsOf(log: EventLog, events: readonly StoredEvent[]): Promise<string[]> {
  const applied = await log.read(RULES_STREAM);
  const versions = applied.map((event) => rulesOf(event, UserError));
  const names = new Set<string>();
  for (const event of events) {
    const kind = kindOfType(event.type);
    if (!kind || !TYPES_WITH_TEXT.includes(event.type)) continue;
    const facts = { ...factsOf(kind, unseal(event).data), history: false };
    const inForce = applied.findLastIndex(({ position }) => position < event.position);
    for (const rules of versions.slice(Math.max(inForce, 0)))
      for (const { destination } of matchRules(rules, facts).slice(1))
        if (!withholdsText(rules, destination, kind)) names.add(destination);
  }
  return [...names].sort();
}

export interface Finished {
  /** Of the events that the log holds. */
  readonly origins: (Origin & { readonly recordedAt: number })[];
  /** A copy that could not be cleared. */
  readonly left?: string;
}

/** Removes from the log what these erasures name. It is the same whether none, some or all of that is gone already. */
export async function finishInLog(log: EventLog, erasures: readonly { data: Erasure }[]): Promise<Finished> {
  const erased = new ErasedEvents(erasures);
  const origins: Finished['origins'] = [];
  const due: StoredEvent[] = [];
  let [hasOldRows, hasFixed] = [false, false];
  for (const entry of erasures.flatMap(({ data }) => data.events))
    for (const event of await storedAt(log, entry)) {
      origins.push({ ...(unseal(event).meta.origin as Origin), recordedAt: event.recordedAt });
      hasOldRows ||= isOldFormat(event);
      if (isFixed(log, event)) hasFixed = true;
      else if (hasText(event)) due.push(remainsAsErased(erased, event));
      if (due.length >= ERASED_AT_ONCE) await log.erase(due.splice(0));
    }
  if (due.length > 0) await log.erase(due);
  if (hasFixed) return { origins, left: FIXED };
  return { origins, left: erasures.length > 0 ? await log.scrub?.(hasOldRows) : undefined };
}
