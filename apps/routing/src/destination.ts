import { type DeliveryRange, REJECTIONS, type Send } from '@kulkutie/contracts';
import { type EventLog, type Position, refOf, type StoredEvent } from '@kulkutie/event-log';
import { ChainedPublisher, maintainStream, retentionMillis, streamPlans } from '@kulkutie/nats';
import type { ServiceContext } from '@kulkutie/runtime';
import type { Addressed, Copy } from './addressing';
import type { NatsClock } from './nats-clock';
import { type Cursor, findResumePoint, LOG_START, positionOf, timesSentAfter } from './resume-point';
import { ToldBefore } from './told-before';

/** Where it is not known whether an event was sent, one older than this is not sent again. */
const NEWS_MILLIS = 60_000;

/** `stored` is in the stream already, from before a crash, a refusal or a restore. */
type Fate = 'due' | 'stored' | NonNullable<DeliveryRange['skipped']>;

/** Publishes to one destination's stream, and moves its cursor. */
export class Destination {
  private publisher!: ChainedPublisher;
  private told!: ToldBefore;
  private sending = Promise.resolve();
  private sentThrough = LOG_START;
  /** Of what the stream had when it was opened, and the records did not. */
  private storedAt = new Map<string, number>();
  private doubtfulThrough = LOG_START;

  constructor(
    readonly name: string,
    private readonly cursor: Cursor,
    private readonly context: ServiceContext,
    private readonly clock: NatsClock,
    private readonly onRange: (range: DeliveryRange, sends: Send[]) => void,
  ) {}

  /** Asks the stream what it holds, first and after any failure. Gives the position to go on after. */
  async open(log: EventLog): Promise<Position> {
    const { nats, jsm, settings } = this.context;
    const plan =
      this.name === REJECTIONS ? streamPlans.rejected(settings) : streamPlans.out(settings, this.name);
    const info = await maintainStream(jsm, plan);
    this.told = await ToldBefore.read(this.context, this.name, info);
    const { after, sentThrough, lost } = await findResumePoint(jsm, log, info, this.cursor, this.told);
    if (lost) this.doubtfulThrough = (await log.last())?.position ?? LOG_START;
    this.sentThrough = sentThrough;
    if (sentThrough > after) this.storedAt = await timesSentAfter(jsm, info, this.cursor.sequence);
    this.publisher = new ChainedPublisher(nats, jsm.jetstream(), info);
    this.sending = Promise.resolve();
    return after;
  }

  /** Takes its share of the log's next batch, which ends at `through`. After a failure it must be opened again. */
  deliver(batch: readonly Addressed[], through: StoredEvent): Promise<void> {
    const mine = batch.filter(({ copies }) => copies.has(this.name));
    return (this.sending = this.sending.then(() => this.send(mine, through)));
  }

  private async send(batch: readonly Addressed[], through: StoredEvent): Promise<void> {
    let fates = this.fatesOf(batch);
    if (fates.some((fate) => fate !== 'due' && fate !== 'stored')) {
      // A skip is for good, so it is never decided by an old reading of the clock.
      await this.clock.sync();
      fates = this.fatesOf(batch);
    }
    // Each run of one fate goes on record by itself, as the next may be refused.
    for (let start = 0, end = 1; end <= batch.length; end++) {
      const fate = fates[start];
      if (fates[end] === fate) continue;
      const run = batch.slice(start, end);
      start = end;
      if (fate === 'due') await this.publisher.publish(run.map((one) => this.copyOf(one)));
      const sentAt = fate === 'due' ? Date.now() : undefined;
      // What is sent again after NATS has lost it is on record already.
      const fresh = run.filter(({ event }) => event.position > positionOf(this.cursor));
      const [first, last] = [fresh[0]?.event, fresh.at(-1)?.event];
      if (!first || !last) continue;
      const skipped = fate === 'due' || fate === 'stored' ? undefined : fate;
      this.onRange(
        { destination: this.name, first: refOf(first), last: refOf(last), count: fresh.length, skipped },
        fresh.map((one) => {
          const { id } = one.event;
          return { id, rule: this.copyOf(one).rule, at: sentAt ?? this.storedAt.get(id) };
        }),
      );
      this.cursor.through = last;
      if (!skipped) this.cursor.sequence = this.publisher.sequence;
    }
    // Until a loss is made good, the old sequence stays on record, so that it is noticed again after a crash.
    if (through.position < positionOf(this.cursor)) return;
    this.cursor.through = through;
    if (through.position >= this.doubtfulThrough) this.cursor.sequence = this.publisher.sequence;
  }

  private copyOf({ copies }: Addressed): Copy {
    return copies.get(this.name) as Copy;
  }

  private fatesOf(batch: readonly Addressed[]): Fate[] {
    const [now, retention] = [this.clock.now(), retentionMillis(this.context.settings)];
    return batch.map((one) => {
      const [{ id, position }, { time }] = [one.event, one];
      if (position <= this.sentThrough || this.told.holdsBack(this.copyOf(one).subject, id)) return 'stored';
      if (now - time > retention) return 'older-than-retention';
      return position <= this.doubtfulThrough && now - time > NEWS_MILLIS ? 'stream-was-lost' : 'due';
    });
  }
}
