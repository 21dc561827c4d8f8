import Database from 'better-sqlite3';
import { type Input, Judge, JUDGED_KINDS } from '@kulkutie/announcing';
import { DELIVERIES, type Deliveries, eventId } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { type EventLog, type Position, type StoredEvent, timeTextOf, unseal } from '@kulkutie/event-log';
import { type Impact, type Kind, kindOfType } from '@kulkutie/kinds';
import { alertsOf, type OpenModels } from '@kulkutie/read-models';
import { type Facts, factsOf, matchRules, type Rules } from '@kulkutie/routing-rules';
import type { Difference, OutcomeDifference } from './difference';
import { EarlierRules } from './earlier-rules';
import { history, isWithin, type Moment, type ReplayOptions } from './history';
import { Outcomes } from './outcomes';
import { RoutedEvents } from './routed-events';
import { ScratchJournal } from './scratch-journal';

export interface DecideOptions extends ReplayOptions {
  /** Awaited, so that a slow reader holds the replay back. */
  readonly onDifference: (difference: Difference) => void | Promise<void>;
}

/** What was compared. */
export interface Decided {
  readonly events: number;
  readonly routeSets: number;
  readonly deliveries: number;
  /** Those that came out as recorded. */
  readonly trackChanges: number;
  readonly conflicts: number;
}

/** A running platform may not yet have logged what follows from events as young as this. */
const YOUNG_MILLIS = 30_000;
const PATIENCE_MILLIS = 3000;

/** Decides a period's routing, track changes and conflicts again, and tells what differs. It changes nothing. */
export async function decideAgain(
  log: EventLog,
  models: OpenModels,
  options: DecideOptions,
): Promise<Decided> {
  // With no name, SQLite keeps the database in a temporary file, and removes that even if the process is killed.
  const scratch = new Database('');
  try {
    scratch.exec('PRAGMA journal_mode = OFF; BEGIN');
    return await new Rerun(log, models, scratch, options).run();
  } finally {
    scratch.close();
  }
}

class Rerun {
  private readonly routed: RoutedEvents;
  private readonly outcomes: Outcomes;
  private readonly judge: Judge;
  private readonly counts = { events: 0, routeSets: 0 };
  private readonly earlierRules = new EarlierRules();
  private inputs: Input[] = [];
  private found: Difference[] = [];

  constructor(
    private readonly log: EventLog,
    private readonly models: OpenModels,
    scratch: Database.Database,
    private readonly options: DecideOptions,
  ) {
    this.routed = new RoutedEvents(scratch);
    this.outcomes = new Outcomes(scratch);
    const journal = new ScratchJournal(scratch, log, options.period.from, (event) => {
      if (kindOfType(event.type))
        this.outcomes.add('replayed', 'trackchange', event.id, timeTextOf(event), event.data);
    });
    const setAside = async (id: string, error: unknown): Promise<void> =>
      this.fail(id, this.inputs.find((input) => input.id === id)?.time ?? '', error);
    this.judge = new Judge({ source: log, journal, setAside });
  }

  async run(): Promise<Decided> {
    let end: Position | undefined;
    for await (const batch of history(this.log, this.options)) {
      if ((batch.at(-1)?.stored.position ?? '') > this.models.view().position) await this.models.catchUp();
      batch.forEach((moment) => this.take(moment));
      await this.judge.handle(this.inputs);
      for (const difference of this.found) await this.options.onDifference(difference);
      [this.inputs, this.found, end] = [[], [], batch.at(-1)?.stored.position];
    }
    await this.awaitLateRecords(end);
    for (const difference of this.outcomes.differences())
      await this.options.onDifference(this.earlierRules.mark(difference));
    const { trackchange: trackChanges, conflict: conflicts } = this.outcomes.alike;
    return { ...this.counts, deliveries: this.routed.deliveriesChecked, trackChanges, conflicts };
  }

  private take({ stored, kind, rules }: Moment): void {
    if (stored.type === DELIVERIES)
      this.found.push(...this.routed.check(JSON.parse(stored.data) as Deliveries));
    this.earlierRules.take(stored);
    if (!kind) return;
    const inPeriod = isWithin(this.options.period, stored);
    if (!inPeriod) this.routed.leaveOut();
    try {
      if (isOutcome(kind) && (inPeriod || kind !== 'trackchange')) this.takeOutcome(kind, stored);
      if (inPeriod) this.decide(kind, stored, rules);
    } catch (error) {
      if (error instanceof Database.SqliteError) throw error;
      if (inPeriod) this.fail(stored.id, timeTextOf(stored), error);
    }
  }

  /** An alert belongs to the period of its cause, whenever it was raised. */
  private takeOutcome(kind: OutcomeDifference['about'], stored: StoredEvent): void {
    const { time, causedBy = '' } = unseal(stored).meta;
    if (kind !== 'trackchange' && !this.routed.has(causedBy)) return;
    // The clock raised it, and no event.
    const impact = kind === 'impact' ? (JSON.parse(stored.data) as Impact) : undefined;
    if (impact?.atStart ?? impact?.whenPlaced) return;
    this.outcomes.add('recorded', kind, stored.id, time, stored.data);
  }

  private decide(kind: Kind, stored: StoredEvent, rules: Rules): void {
    const { id, type, position } = stored;
    // The rest of `meta` is mostly the original, which is as long as the data.
    const time = timeTextOf(stored);
    const data: unknown = JSON.parse(stored.data);
    this.counts.events++;
    if (JUDGED_KINDS.includes(kind)) {
      const judgedAt = this.models.view().byId(eventId('judgement', id))?.recorded ?? stored.recordedAt;
      this.inputs.push({ id, type, data, time, position, judgedAt });
    }
    const facts = factsOf(kind, data);
    const destinations = destinationsFor(rules, facts);
    const asNews = facts.history ? destinationsFor(rules, { ...facts, history: false }) : destinations;
    this.routed.add(stored, time, destinations, asNews);
    this.tryCandidate(id, time, facts, destinations);
    // Version 0.1.0 raised no impacts, and placed no notification at its stations.
    const isPlaced = (kind === 'trackwork' || kind === 'restriction') && facts.stations !== undefined;
    if (kind === 'routeset') this.counts.routeSets++;
    else if (!isPlaced) return;
    for (const alert of alertsOf(this.models.view(), stored))
      this.outcomes.add('replayed', alert.kind, alert.id, time, JSON.stringify(alert.data));
  }

  private tryCandidate(id: string, time: string, facts: Facts, before: readonly string[]): void {
    if (!this.options.candidate) return;
    const after = destinationsFor(this.options.candidate, facts);
    const added = after.filter((name) => !before.includes(name));
    const removed = before.filter((name) => !after.includes(name));
    if (added.length + removed.length === 0) return;
    const { kind, station: stationCode, train: trainNumber } = facts;
    this.found.push({
      about: 'routing',
      id,
      time,
      kind,
      stationCode,
      trainNumber,
      added,
      removed,
    });
  }

  private fail(id: string, time: string, error: unknown): void {
    this.found.push({ about: 'failure', id, time, error: messageOf(error) });
  }

  private async awaitLateRecords(after: Position | undefined): Promise<void> {
    const since = new Date(Date.now() - YOUNG_MILLIS).toISOString();
    if (!this.outcomes.anyAwaitsRecordSince(since)) return;
    const patience = new AbortController();
    const timer = setTimeout(() => patience.abort(), PATIENCE_MILLIS);
    try {
      for await (const batch of this.log.follow(after, patience.signal)) {
        for (const stored of batch) {
          const kind = kindOfType(stored.type);
          if (!isOutcome(kind) || !this.outcomes.awaitsRecord(kind, stored.id, stored.data)) continue;
          this.takeOutcome(kind, stored);
          timer.refresh();
        }
        if (!this.outcomes.anyAwaitsRecordSince(since)) return;
      }
    } finally {
      clearTimeout(timer);
    }
  }
}

function isOutcome(kind: Kind | undefined): kind is OutcomeDifference['about'] {
  return kind === 'trackchange' || kind === 'conflict' || kind === 'impact';
}

function destinationsFor(rules: Rules, facts: Facts): string[] {
  return matchRules(rules, facts).map(({ destination }) => destination);
}
