import { type DeliveryRange, REJECTIONS } from '@kulkutie/contracts';
import { type EventLog, type Position, refOf, type StoredEvent } from '@kulkutie/event-log';
import {
  ChainedPublisher,
  maintainStream,
  type Outgoing,
  retentionMillis,
  streamPlans,
} from '@kulkutie/nats';
import type { ServiceContext } from '@kulkutie/runtime';
import { findResumePoint, LOG_START, type Recorded, type ResumePoint } from './resume-point';

/** Where it is not known whether an event was sent, one older than this is not sent again. */
const NEWS_MILLIS = 60_000;

/** One destination's stream, and what is still to be published to it. */
export class Outlet {
  private queue: Outgoing[] = [];
  private ranges: { -readonly [Field in keyof DeliveryRange]: DeliveryRange[Field] }[] = [];

  private constructor(
    readonly destination: string,
    private readonly publisher: ChainedPublisher,
    readonly resume: ResumePoint,
    private readonly doubtfulThrough: Position,
    private readonly retention: number,
  ) {}

  static async open(
    context: ServiceContext,
    log: EventLog,
    destination: string,
    recorded: Recorded,
  ): Promise<Outlet> {
    const { nats, jsm, settings } = context;
    const plan =
      destination === REJECTIONS ? streamPlans.rejected(settings) : streamPlans.out(settings, destination);
    const info = await maintainStream(jsm, plan);
    const resume = await findResumePoint(jsm, log, info, recorded);
    const doubtfulThrough = (resume.lost ? (await log.last())?.position : undefined) ?? LOG_START;
    const publisher = new ChainedPublisher(nats, jsm.jetstream(), info.state.last_seq);
    return new Outlet(destination, publisher, resume, doubtfulThrough, retentionMillis(settings));
  }

  get sequence(): number {
    return this.publisher.sequence;
  }

  /** Takes a matching event. Events are offered in log order. */
  offer(event: StoredEvent, ageMillis: number, message: Outgoing): void {
    if (event.position <= this.resume.recordedThrough) return;
    const alreadySent = event.position <= this.resume.sentThrough;
    const skipped = alreadySent ? undefined : this.reasonToSkip(event.position, ageMillis);
    if (!alreadySent && !skipped) this.queue.push(message);
    const last = refOf(event);
    const range = this.ranges.at(-1);
    if (range && range.skipped === skipped) {
      range.last = last;
      range.count++;
    } else this.ranges.push({ destination: this.destination, first: last, last, count: 1, skipped });
  }

  /** Publishes what was offered, and says what that was. */
  async flush(): Promise<DeliveryRange[]> {
    const { queue, ranges } = this;
    this.queue = [];
    this.ranges = [];
    await this.publisher.publish(queue);
    return ranges;
  }

  private reasonToSkip(position: Position, ageMillis: number): DeliveryRange['skipped'] {
    if (ageMillis > this.retention) return 'older-than-retention';
    return position <= this.doubtfulThrough && ageMillis > NEWS_MILLIS ? 'stream-was-lost' : undefined;
  }
}
