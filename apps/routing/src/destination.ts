import type { StreamInfo } from '@nats-io/jetstream';
import {
  ALL,
  type DeliveryRange,
  REJECTIONS,
  RESET_HEADER,
  type Send,
  type StreamPlace,
} from '@kulkutie/contracts';
import type { EventLog, Position } from '@kulkutie/event-log';
import { maintainStream, publishAfter, retentionMillis, type StreamPlan, streamPlans } from '@kulkutie/nats';
import type { Service } from '@kulkutie/runtime';
import type { Addressed, Copy } from './addressing';
import type { Stretch } from './recent-events';
import { type Cursor, findResumePoint, LOG_START, positionOf, refAt, timesSentAfter } from './resume-point';
import { ToldBefore } from './told-before';

/** Where it is not known whether an event was sent, one older than this is not sent again. */
const NEWS_MILLIS = 60_000;

/** `stored` is in the stream already, from before a crash, a refusal or a restore. */
type Fate = 'due' | 'stored' | NonNullable<DeliveryRange['skipped']>;

/** Publishes to one destination's stream, and moves its cursor. */
export class Destination {
  /** How far it has taken the log. That is before its cursor while it makes good what NATS has lost. */
  position: Position;
  /** The last moment between two sends, once it has been opened. */
  place: StreamPlace | undefined;
  private readonly plan: StreamPlan;
  private sequence = 0;
  private told!: ToldBefore;
  private sentThrough = LOG_START;
  /** Of what the stream had when it was opened, and the records did not. */
  private storedAt = new Map<string, number>();
  private doubtfulThrough = LOG_START;
  /** When the stream was found to have gone back, until a message has told its subscribers. */
  private resetAt: string | undefined;
  /** An event's time is NATS's, so its age must be too: this machine's clock may be days off. */
  private clockOffset = 0;

  constructor(
    readonly name: string,
    private readonly cursor: Cursor,
    private readonly service: Pick<Service, 'settings' | 'nats' | 'jsm'>,
    private readonly onRange: (range: DeliveryRange, sends: Send[], events: Addressed[]) => void,
  ) {
    const { settings } = service;
    this.plan = name === REJECTIONS ? streamPlans.rejected(settings) : streamPlans.out(settings, name);
    this.position = positionOf(cursor);
  }

  /** Asks the stream what it holds, first and after any failure. */
  async open(log: EventLog): Promise<void> {
    const { jsm } = this.service;
    const info = await maintainStream(jsm, this.plan);
    if (info.config.no_ack) throw new Error(`its stream acknowledges nothing; turn off no_ack`);
    this.setClock(info);
    this.sequence = info.state.last_seq;
    if (this.sequence < (this.cursor.sequence ?? 0)) this.resetAt ??= info.ts;
    this.told = await ToldBefore.read(jsm, this.name, info);
    const { after, sentThrough, lost } = await findResumePoint(jsm, log, info, this.cursor, this.told);
    if (lost) this.doubtfulThrough = (await log.last())?.position ?? LOG_START;
    if (sentThrough > after) this.storedAt = await timesSentAfter(jsm, info, this.cursor.sequence);
    [this.position, this.sentThrough] = [after, sentThrough];
    this.notePlace();
  }

  /** Sends its share, and says whether that took a publish. After a failure it must be opened again. */
  async send({ events, through }: Stretch): Promise<boolean> {
    const batch = events.filter(({ copies }) => copies.has(this.name));
    let fates = this.fatesOf(batch);
    if (fates.some((fate) => fate !== 'due' && fate !== 'stored')) {
      // A skip is for good, so it is never decided by an old reading of the clock.
      this.setClock(await this.service.jsm.streams.info(this.plan.name));
      fates = this.fatesOf(batch);
    }
    // Each run of one fate goes on record by itself, as the next may be refused.
    for (let start = 0, end = 1; end <= batch.length; end++) {
      const fate = fates[start] as Fate;
      if (fates[end] === fate) continue;
      const run = batch.slice(start, end);
      start = end;
      if (fate === 'due') await this.publish(run.map((one) => this.copyOf(one)));
      this.record(run, fate);
    }
    this.position = through.position;
    this.notePlace();
    // Until a loss is made good, the old sequence stays on record, so that it is noticed again after a crash.
    if (through.position >= positionOf(this.cursor)) {
      this.cursor.through = through;
      if (through.position >= this.doubtfulThrough) this.cursor.sequence = this.sequence;
    }
    return fates.includes('due');
  }

  private async publish(copies: Copy[]): Promise<void> {
    const { nats, jsm } = this.service;
    const [first] = copies;
    if (first && this.resetAt)
      copies[0] = { ...first, headers: { ...first.headers, [RESET_HEADER]: [this.resetAt] } };
    this.sequence = await publishAfter(nats, jsm.jetstream(), this.sequence, copies);
    this.resetAt = undefined;
  }

  private record(run: readonly Addressed[], fate: Fate): void {
    // What is sent again after NATS has lost it is on record already.
    const fresh = run.filter(({ event }) => event.position > positionOf(this.cursor));
    const [first, last] = [fresh[0]?.event, fresh.at(-1)?.event];
    if (!first || !last) return;
    const sentAt = fate === 'due' ? Date.now() : undefined;
    const skipped = fate === 'due' || fate === 'stored' ? undefined : fate;
    this.onRange(
      { destination: this.name, first: refAt(first), last: refAt(last), count: fresh.length, skipped },
      fresh.map((one) => {
        const { id } = one.event;
        return { id, rule: this.copyOf(one).rule, at: sentAt ?? this.storedAt.get(id) };
      }),
      fresh,
    );
    this.cursor.through = last;
    if (!skipped) this.cursor.sequence = this.sequence;
  }

  private notePlace(): void {
    const { sequence, position, sentThrough } = this;
    this.place = { sequence, position: sentThrough > position ? sentThrough : position };
  }

  private setClock({ ts }: StreamInfo): void {
    this.clockOffset = Date.parse(ts as string) - performance.now();
  }

  private copyOf({ copies }: Addressed): Copy {
    return copies.get(this.name) as Copy;
  }

  private fatesOf(batch: readonly Addressed[]): Fate[] {
    const [now, retention] = [performance.now() + this.clockOffset, retentionMillis(this.service.settings)];
    return batch.map((one) => {
      const [{ id, position }, { time }] = [one.event, one];
      if (position <= this.sentThrough || this.told.holdsBack(this.copyOf(one).subject, id)) return 'stored';
      if (now - time > retention) return 'older-than-retention';
      if (now >= one.expiresAt && this.name !== ALL) return 'expired';
      return position <= this.doubtfulThrough && now - time > NEWS_MILLIS ? 'stream-was-lost' : 'due';
    });
  }
}
