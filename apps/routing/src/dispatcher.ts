import type { JetStreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { Inject, Injectable } from '@nestjs/common';
import { ALL, type DeliveryRange, REJECTIONS, RULES_APPLIED, type Send, subjects } from '@kulkutie/contracts';
import {
  ERASURE,
  type EventLog,
  type Guard,
  guarded,
  type Position,
  type StoredEvent,
} from '@kulkutie/event-log';
import { destinationsOf } from '@kulkutie/routing-rules';
import {
  EVENT_LOG,
  Health,
  JSM,
  LOGGER,
  type Logger,
  NATS,
  retrying,
  SETTINGS,
  Term,
} from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';
import { address, type Addressed } from './addressing';
import { DeliveryRecorder } from './delivery-recorder';
import { Destination } from './destination';
import { RecentEvents, type Stretch } from './recent-events';
import { placeOf, positionOf } from './resume-point';
import { RulesHistory } from './rules-history';
import { countLatency, destinationIn } from './tally';

/**
 * Passes the log's events to the destinations, each by the rules in force at its place in the log.
 * Every destination goes at its own pace, and nothing waits for one.
 */
@Injectable()
export class Dispatcher {
  private readonly destinations = new Map<string, Destination>();
  private readonly running: Promise<void>[] = [];
  private readonly recent = new RecentEvents();
  private readonly sleepers: (() => void)[] = [];
  private readonly problems = new Map<string, string>();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(NATS) private readonly nats: NatsConnection,
    @Inject(JSM) private readonly jsm: JetStreamManager,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(Health) private readonly health: Health,
    @Inject(Term) private readonly term: Term,
    @Inject(EVENT_LOG) private readonly log: EventLog,
    @Inject(RulesHistory) private readonly rules: RulesHistory,
    @Inject(DeliveryRecorder) private readonly recorder: DeliveryRecorder,
  ) {}

  /** Call it once the rules and the records are loaded. Resolves when each destination has been tried. */
  async start(): Promise<void> {
    const { recorder, rules } = this;
    this.health.tally.problems = [];
    this.term.signal.addEventListener('abort', () => this.wake());
    const places = this.nats.subscribe(subjects.place, {
      callback: (error, request) =>
        void (
          error ?? request.respond(JSON.stringify(this.destinations.get(request.string())?.place ?? null))
        ),
    });
    this.term.signal.addEventListener('abort', () => places.unsubscribe());
    // One that is behind gets what it is owed, even if the rules have dropped it since.
    const names = [
      REJECTIONS,
      ...destinationsOf(rules.at(positionOf(recorder)).rules),
      ...recorder.cursors.keys(),
    ];
    await Promise.all(names.map((name) => new Promise<void>((tried) => this.add(name, tried))));
  }

  /** Once the term has ended. */
  async finish(): Promise<void> {
    await Promise.all(this.running);
  }

  /** How far the slowest destination has come, of those that work. */
  get position(): Position {
    let least = positionOf(this.recorder);
    for (const { name, position } of this.destinations.values())
      if (position < least && !this.problems.has(name)) least = position;
    return least;
  }

  dispatch(events: readonly StoredEvent[], guard: Guard): void {
    for (const event of events)
      if (event.type === RULES_APPLIED)
        for (const name of destinationsOf(this.rules.add(event))) this.add(name);
    this.recent.add(positionOf(this.recorder), this.address(events, guard), this.position);
    // What is held may have the erased text, so whoever still needs it reads the log.
    if (events.some(({ type }) => type === ERASURE)) this.recent.clear();
    this.recorder.pass(events);
    this.wake();
  }

  private wake(): void {
    for (const wake of this.sleepers.splice(0)) wake();
  }

  private address(events: readonly StoredEvent[], guard: Guard): Stretch {
    return {
      events: events.flatMap(
        (event) => guard(event.id, () => address(event, this.rules.at(event.position).rules)) ?? [],
      ),
      through: placeOf(events.at(-1) as StoredEvent),
    };
  }

  private add(name: string, tried = (): void => undefined): void {
    if (this.destinations.has(name)) return tried();
    const { settings, nats, jsm } = this;
    const cursor = this.recorder.cursorOf(name);
    const destination = new Destination(name, cursor, { settings, nats, jsm }, this.record.bind(this));
    this.destinations.set(name, destination);
    destinationIn(this.health.tally, name);
    const serve = async (): Promise<void> => {
      await destination.open(this.log).finally(tried);
      await this.serve(destination);
    };
    this.running.push(retrying(this.term.signal, serve, (cause) => this.report(name, cause)).finally(tried));
  }

  /** Until the destination fails or the term ends. */
  private async serve(destination: Destination): Promise<void> {
    while (!this.term.signal.aborted) {
      const { name, position } = destination;
      if (position >= positionOf(this.recorder)) {
        this.report(name);
        await new Promise<void>((wake) => this.sleepers.push(wake));
        continue;
      }
      await this.recorder.makeRoom();
      const stretch = this.recent.after(position) ?? (await this.readAgain(position));
      if (await destination.send(stretch)) this.report(name);
    }
  }

  private async readAgain(after: Position): Promise<Stretch> {
    for await (const events of this.log.readAll(after || undefined)) {
      const due = events.filter(({ position }) => position <= positionOf(this.recorder));
      // The first read of these events has raised the alarm for any that fail.
      return guarded(
        (guard) => this.address(due, guard),
        () => undefined,
      );
    }
    throw new Error('the log has lost events that routing has read; run `kulkutie verify`');
  }

  private record(range: DeliveryRange, sends: Send[], events: Addressed[]): void {
    const {
      logger,
      health: { tally },
    } = this;
    const { destination, count, skipped } = range;
    this.recorder.add(range, sends);
    destinationIn(tally, destination)[skipped ? 'skipped' : 'delivered'] += count;
    if (skipped) logger.warn({ destination, count, reason: skipped }, 'skipped old events');
    // Each event goes to one of these two.
    if (destination !== ALL && destination !== REJECTIONS) return;
    tally.handled += count;
    const [now, debugging] = [Date.now(), logger.isLevelEnabled('debug')];
    for (const { event, time, copies } of events) {
      countLatency(tally, Math.max(0, now - time) / 1000);
      if (debugging)
        logger.debug({ id: event.id, to: [...copies.values()].map(({ subject }) => subject) }, 'routed');
    }
  }

  /** With no cause, the destination works. */
  private report(name: string, cause?: string): void {
    const problem = cause && `routing cannot deliver to ${name}: ${cause}`;
    if (problem === this.problems.get(name)) return;
    if (problem) this.problems.set(name, problem);
    else this.problems.delete(name);
    this.logger.warn(problem ?? `routing delivers to ${name} again`);
    this.health.tally.problems = [...this.problems.values()];
    this.health.report();
  }
}
