import { type Kind, kindOfType } from '@kulkutie/kinds';
import { DELIVERIES, RULES_APPLIED, RULES_STREAM } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import { type EventLog, type StoredEvent, timeOf, timeTextOf } from '@kulkutie/event-log';
import { type EventRow, stretchOf, type View } from '@kulkutie/read-models';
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
  /** From 0 to 1. */
  readonly share: number;
}

export interface ReplayOptions {
  readonly period: Period;
  /** Used for the whole period in place of the recorded rules. */
  readonly candidate?: Rules;
  /** Read models that are up to date with the log. They tell where in it the period lies. */
  readonly index?: View;
  readonly onProgress?: (progress: ReplayProgress) => void;
}

/** An event of the log, with the rules that held for it. */
export interface Moment {
  readonly stored: StoredEvent;
  /** Undefined for the events that no destination gets. */
  readonly kind: Kind | undefined;
  readonly rules: Rules;
}

export function isWithin({ from, to }: Period, event: StoredEvent): boolean {
  const at = timeOf(event);
  return at >= from && at < to;
}

/** Every version of the rules, oldest first. */
export async function recordedRules(log: EventLog): Promise<Rules[]> {
  return (await log.read(RULES_STREAM)).map((event) => rulesOf(event, UserError));
}

/** The stretch of the log that holds the period, in batches. With no index to find it by, that is the whole log. */
export async function* history(log: EventLog, options: ReplayOptions): AsyncGenerator<Moment[]> {
  const { period, index, onProgress } = options;
  const stretch = index && stretchOf(index, period);
  if (index && !stretch) return;
  const [first, last] = stretch
    ? await Promise.all([stretch.first, stretch.last].map((row) => eventAt(log, row)))
    : [];
  const applied = await log.read(RULES_STREAM);
  // The first rules hold from the start of the log, though routing may have recorded them later.
  const inForce = applied.findLast(({ position }) => position < (first?.position ?? '')) ?? applied[0];
  let rules: Rules = inForce ? rulesOf(inForce, UserError) : { destinations: [] };
  const size = stretch ? stretch.last.seq - stretch.first.seq + 1 : await log.countAfter?.(undefined);
  const endsAt = (await log.last())?.recordedAt ?? 0;
  let [eventsRead, startsAt]: [number, number?] = [0];
  for await (const batch of batchesFrom(log, first)) {
    // Routing's next record tells of the last deliveries.
    const end = last
      ? batch.findIndex(({ position, type }) => position > last.position && type === DELIVERIES)
      : -1;
    yield (end < 0 ? batch : batch.slice(0, end + 1)).map((stored) => {
      if (stored.type === RULES_APPLIED) rules = rulesOf(stored, UserError);
      return { stored, kind: kindOfType(stored.type), rules };
    });
    if (end >= 0) return;
    const newest = batch.at(-1) as StoredEvent;
    eventsRead += batch.length;
    startsAt ??= newest.recordedAt;
    // Times mislead where the log has a pause, so they serve only for a store that cannot count.
    const share = size ? eventsRead / size : (newest.recordedAt - startsAt) / (endsAt - startsAt);
    onProgress?.({ eventsRead, time: timeTextOf(newest), share: Math.min(1, share) });
  }
}

async function eventAt(log: EventLog, { stream, revision }: EventRow): Promise<StoredEvent | undefined> {
  return (await log.read(stream, { from: revision, limit: 1 }))[0];
}

async function* batchesFrom(log: EventLog, first: StoredEvent | undefined): AsyncGenerator<StoredEvent[]> {
  if (first) yield [first];
  yield* log.readAll(first?.position);
}
