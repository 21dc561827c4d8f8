import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { type DeliveryRange, REJECTIONS, RULES_APPLIED, type Send } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import {
  type EventLog,
  type Guard,
  LogProcessor,
  type Position,
  type StoredEvent,
  WriteBehind,
} from '@kulkutie/event-log';
import { destinationsOf } from '@kulkutie/routing-rules';
import { EVENT_LOG, retrying, ServiceContext, Term } from '@kulkutie/runtime';
import { Acknowledgements } from './acknowledgements';
import { address, type Addressed } from './addressing';
import { DeliveryRecorder } from './delivery-recorder';
import { Destination } from './destination';
import { NatsClock } from './nats-clock';
import { RecordBudget } from './record-budget';
import { positionOf } from './resume-point';
import { RulesHistory } from './rules-history';
import { countLatency, destinationIn } from './tally';

const RECORD_MILLIS = 1000;
const ACKNOWLEDGEMENTS_MILLIS = 2000;
/** With one more batch for 100 destinations, a record still fits an event. */
const MAX_WAITING = 10_000;

/**
 * Passes the log's events to the destinations, each by the rules in force at its place in the log.
 * Those that are level share each batch. One that fails drops out, and reads the log alone until it is level again.
 */
@Injectable()
export class Dispatcher {
  /** Each with the way to drop it out. */
  private readonly level = new Map<Destination, (error?: unknown) => void>();
  private readonly running = new Map<string, Promise<void>>();
  private readonly problems = new Map<string, string>();
  private inHand: Promise<unknown> | undefined;
  private readonly budget = new RecordBudget();
  private readonly records: WriteBehind = new WriteBehind(RECORD_MILLIS, async () => {
    if (!this.term.signal.aborted && !this.budget.allows(this.recorder.waiting, performance.now()))
      return this.records.schedule();
    // In the middle of a batch, every destination would go on record as behind.
    await this.inHand;
    await this.term.track(this.recorder.write(this.rules.at(positionOf(this.recorder)).version));
  });

  constructor(
    @Inject(ServiceContext) private readonly context: ServiceContext,
    @Inject(Term) private readonly term: Term,
    @Inject(EVENT_LOG) private readonly log: EventLog,
    @Inject(RulesHistory) private readonly rules: RulesHistory,
    @Inject(DeliveryRecorder) private readonly recorder: DeliveryRecorder,
    @Inject(NatsClock) private readonly clock: NatsClock,
  ) {}

  /** Gives the position to follow the log from. */
  async start(): Promise<Position | undefined> {
    const { term, recorder, records, rules } = this;
    this.context.tally.problems = [];
    records.failed.addEventListener('abort', () => term.end(records.failed.reason));
    term.signal.addEventListener('abort', () => this.level.forEach((leave) => leave()));
    await Promise.all([rules.load(), recorder.load(), this.clock.sync()]);
    // One that is behind gets what it is owed, even if the rules have dropped it since.
    await this.add([
      REJECTIONS,
      ...destinationsOf(rules.at(positionOf(recorder)).rules),
      ...recorder.cursors.keys(),
    ]);
    void this.watchSubscribers();
    return recorder.through?.position;
  }

  /** Once the term has ended. */
  async finish(): Promise<void> {
    await Promise.all(this.running.values());
    await this.records.flush();
  }

  async dispatch(events: readonly StoredEvent[], guard: Guard): Promise<void> {
    const { tally, logger } = this.context;
    for (const event of events)
      if (event.type === RULES_APPLIED) await this.add(destinationsOf(this.rules.add(event)));
    await this.makeRoom();
    const batch = this.address(events, guard);
    const through = events.at(-1) as StoredEvent;
    this.recorder.pass(events);
    await (this.inHand = Promise.all(
      [...this.level].map(([destination, leave]) => destination.deliver(batch, through).catch(leave)),
    ));
    tally.handled += batch.length;
    const [now, debugging] = [Date.now(), logger.isLevelEnabled('debug')];
    for (const { event, time, copies } of batch) {
      countLatency(tally, Math.max(0, now - time) / 1000);
      if (debugging)
        logger.debug({ id: event.id, to: [...copies.values()].map(({ subject }) => subject) }, 'routed');
    }
  }

  private async makeRoom(): Promise<void> {
    if (this.recorder.waiting > MAX_WAITING) await this.records.flush();
  }

  private async watchSubscribers(): Promise<void> {
    const { context, term, recorder } = this;
    const acknowledgements = new Acknowledgements(context.jsm);
    while (await sleep(ACKNOWLEDGEMENTS_MILLIS, true, { signal: term.signal }).catch(() => false)) {
      for (const destination of [...this.running.keys()].filter((name) => name !== REJECTIONS)) {
        try {
          for await (const news of acknowledgements.news(destination)) {
            if (term.signal.aborted) return;
            recorder.acknowledge(news);
            this.records.schedule();
          }
        } catch (error) {
          // The next look makes up for it, and a stream that is really away shows as a delivery's problem.
          context.logger.debug({ destination }, `acknowledgements not read: ${messageOf(error)}`);
        }
      }
    }
  }

  private address(events: readonly StoredEvent[], guard: Guard): Addressed[] {
    return events.flatMap((event) => {
      const { rules } = this.rules.at(event.position);
      return guard(event.id, () => address(event, rules)) ?? [];
    });
  }

  /** Waits for each new destination's first try to open, so that it is level from the start if it can be. */
  private async add(names: readonly string[]): Promise<void> {
    const { context, recorder, clock, term } = this;
    const start = (name: string, tried: () => void): void => {
      if (this.running.has(name)) return tried();
      destinationIn(context.tally, name);
      const destination = new Destination(name, recorder.cursorOf(name), context, clock, (range, sends) =>
        this.record(range, sends),
      );
      const serve = async (): Promise<void> => {
        const after = await destination.open(this.log);
        tried();
        await this.serve(destination, after);
      };
      const onFailure = (cause: string): void => {
        tried();
        this.report(name, cause);
      };
      this.running.set(name, retrying(term.signal, serve, onFailure).finally(tried));
    };
    await Promise.all(names.map((name) => new Promise<void>((tried) => start(name, tried))));
  }

  /** Catches up, and stays level until the destination fails or the term ends. */
  private async serve(destination: Destination, after: Position): Promise<void> {
    const { recorder, term } = this;
    const caughtUp = new AbortController();
    let left: Promise<unknown> | undefined;
    const join = (): void => {
      caughtUp.abort();
      if (term.signal.aborted) return;
      left = new Promise((resolve) =>
        this.level.set(destination, (error) => {
          this.level.delete(destination);
          resolve(error);
        }),
      );
    };
    const processor = new LogProcessor(this.log, {
      checkpoint: { load: () => after || undefined },
      // The shared read has passed these events, and has raised the alarm.
      setAside: () => undefined,
      handle: async (events, guard) => {
        await this.makeRoom();
        const due = events.filter(({ position }) => position <= positionOf(recorder));
        const through = due.at(-1) as StoredEvent;
        // It joins before it sends, or under load it would stay one batch behind for ever.
        if (through.position === positionOf(recorder)) join();
        await destination.deliver(this.address(due, guard), through);
        this.report(destination.name);
      },
    });
    try {
      if (after < positionOf(recorder)) await processor.run(AbortSignal.any([term.signal, caughtUp.signal]));
      else join();
      this.report(destination.name);
      const error = await left;
      if (error) throw error;
    } finally {
      this.level.delete(destination);
    }
  }

  private record(range: DeliveryRange, sends: Send[]): void {
    const { destination, count, skipped } = range;
    destinationIn(this.context.tally, destination)[skipped ? 'skipped' : 'delivered'] += count;
    if (skipped) this.context.logger.warn({ destination, count, reason: skipped }, 'skipped old events');
    this.recorder.add(range, sends);
    this.records.schedule();
  }

  /** With no cause, the destination works. */
  private report(name: string, cause?: string): void {
    const problem = cause && `routing cannot deliver to ${name}: ${cause}`;
    if (problem === this.problems.get(name)) return;
    if (problem) this.problems.set(name, problem);
    else this.problems.delete(name);
    this.context.logger.warn(problem ?? `routing delivers to ${name} again`);
    this.context.tally.problems = [...this.problems.values()];
    this.context.report();
  }
}
