import { type DeliveryRange, kindOfType, REJECTED, REJECTIONS, RULES_APPLIED } from '@kulkutie/contracts';
import { type EventLog, type Position, type StoredEvent, unseal } from '@kulkutie/event-log';
import { outgoing } from '@kulkutie/nats';
import { destinationsOf, type Rules } from '@kulkutie/routing-rules';
import { type ServiceContext, setAside } from '@kulkutie/runtime';
import { addressesOf } from './addressing';
import { DeliveryBook } from './delivery-book';
import { Outlet } from './outlet';
import { readOrSeedRules, rulesOf } from './recorded-rules';
import { countLatency, countRanges, destinationIn } from './tally';

/** Passes the log's events to the destinations, each by the rules in force at its place in the log. */
export class Dispatcher {
  /** Where to follow the log from. */
  start: Position | undefined;
  private readonly outlets = new Map<string, Outlet>();
  private rules: Rules = { destinations: [] };
  private rulesVersion = 0;

  private constructor(
    private readonly context: ServiceContext,
    private readonly log: EventLog,
    private readonly book: DeliveryBook,
  ) {}

  static readonly open = async (context: ServiceContext): Promise<Dispatcher> => {
    const log = await context.log();
    const versions = await readOrSeedRules(log, context);
    const dispatcher = new Dispatcher(context, log, await DeliveryBook.open(log));
    await dispatcher.adopt(versions.at(-1) ?? versions[0]);
    const [start = ''] = [...dispatcher.outlets.values()].map(({ resume }) => resume.recordedThrough).sort();
    await dispatcher.adopt(versions.findLast(({ position }) => position <= start) ?? versions[0]);
    dispatcher.start = start || undefined;
    return dispatcher;
  };

  get hasUnrecorded(): boolean {
    return this.book.hasUnwritten;
  }

  record(): Promise<void> {
    return this.book.write();
  }

  async dispatch(events: readonly StoredEvent[]): Promise<void> {
    const { tally } = this.context;
    const times: number[] = [];
    for (const event of events) {
      if (event.type === RULES_APPLIED) await this.adopt(event);
      if (event.imported || (event.type !== REJECTED && !kindOfType(event.type))) continue;
      try {
        times.push(this.offer(event));
      } catch (error) {
        await setAside(this.context, event.id, error);
      }
    }
    tally.lag = times.length;
    tally.lagSeconds = Math.max(0, Date.now() - (times[0] ?? Infinity)) / 1000;
    const ranges = await this.flush();

    const sequences = Object.fromEntries([...this.outlets].map(([name, outlet]) => [name, outlet.sequence]));
    this.book.add(events, { rulesVersion: this.rulesVersion, ranges, sequences });
    countRanges(tally, ranges);
    for (const time of times) countLatency(tally, Math.max(0, Date.now() - time) / 1000);
    Object.assign(tally, { handled: tally.handled + times.length, lag: 0, lagSeconds: 0 });
  }

  /** Gives the event's time. */
  private offer(stored: StoredEvent): number {
    const event = unseal(stored);
    const time = Date.parse(event.meta.time);
    const addresses = addressesOf(event, this.rules);
    const { payload, headers } = outgoing(stored, event);
    for (const { destination, subject } of addresses) {
      this.outlets.get(destination)?.offer(stored, Date.now() - time, { subject, payload, headers });
    }
    const { logger } = this.context;
    if (logger.isLevelEnabled('debug'))
      logger.debug({ id: event.id, to: addresses.map((to) => to.subject) }, 'routed');
    return time;
  }

  private async flush(): Promise<DeliveryRange[]> {
    // All must have settled before a new term asks the streams what they hold.
    const results = await Promise.allSettled([...this.outlets.values()].map((outlet) => outlet.flush()));
    const ranges = results.flatMap((result) => {
      if (result.status === 'rejected') throw result.reason;
      return result.value;
    });
    for (const { destination, count, skipped } of ranges) {
      if (skipped) this.context.logger.warn({ destination, count, reason: skipped }, 'skipped old events');
    }
    return ranges;
  }

  private async adopt(event: StoredEvent): Promise<void> {
    this.rules = rulesOf(event);
    this.rulesVersion = event.revision + 1;
    for (const name of [REJECTIONS, ...destinationsOf(this.rules)]) {
      if (this.outlets.has(name)) continue;
      this.outlets.set(name, await Outlet.open(this.context, this.log, name, this.book.recordedFor(name)));
      destinationIn(this.context.tally, name);
    }
  }
}
