import { type Kind, kindOfType } from '@kulkutie/kinds';
import { type LogEvent, RULES_APPLIED, RULES_STREAM } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import { type EventLog, type SealedEvent, type StoredEvent } from '@kulkutie/event-log';
import { type Rules, rulesOf } from '@kulkutie/routing-rules';

/** Milliseconds since 1970. `from` is inside and `to` is not. */
export interface Period {
  readonly from: number;
  readonly to: number;
}

export interface ReplayProgress {
  readonly eventsRead: number;
  /** The time of the last event that was read. */
  readonly time: string;
}

export interface ReplayOptions {
  readonly period: Period;
  /** Used for the whole period in place of the recorded rules. */
  readonly candidate?: Rules;
  readonly onProgress?: (progress: ReplayProgress) => void;
}

/** An event of the log, with the rules that held for it. */
export interface Moment {
  readonly stored: StoredEvent;
  /** Undefined for the events that no destination gets. */
  readonly kind: Kind | undefined;
  readonly rules: Rules;
}

export function timeOf({ meta }: SealedEvent): string {
  return (JSON.parse(meta) as LogEvent['meta']).time;
}

export function isWithin({ from, to }: Period, event: StoredEvent): boolean {
  const at = Date.parse(timeOf(event));
  return at >= from && at < to;
}

/** Every version of the rules, oldest first. */
export async function recordedRules(log: EventLog): Promise<Rules[]> {
  return (await log.read(RULES_STREAM)).map((event) => rulesOf(event, UserError));
}

/** The whole log in batches. It has no index by time, and a decision can be logged long after its cause. */
export async function* history(log: EventLog, { onProgress }: ReplayOptions): AsyncGenerator<Moment[]> {
  // The first rules hold from the start of the log, though routing may have recorded them later.
  const [first] = await log.read(RULES_STREAM, { limit: 1 });
  let rules: Rules = first ? rulesOf(first, UserError) : { destinations: [] };
  let eventsRead = 0;
  for await (const batch of log.readAll()) {
    yield batch.map((stored) => {
      if (stored.type === RULES_APPLIED) rules = rulesOf(stored, UserError);
      return { stored, kind: kindOfType(stored.type), rules };
    });
    eventsRead += batch.length;
    onProgress?.({ eventsRead, time: timeOf(batch.at(-1) as StoredEvent) });
  }
}
