import { Inject, Injectable } from '@nestjs/common';
import { subjects } from '@kulkutie/contracts';
import { CHECKPOINT_MILLIS, WriteBehind } from '@kulkutie/event-log';
import {
  KvEntry,
  loadLegacyCheckpoint,
  maintainStream,
  messageAt,
  openBucket,
  OrderedReader,
  resumeSequence,
  streamPlans,
  trimBefore,
} from '@kulkutie/nats';
import {
  type Dispatch,
  type Feed,
  hearProgress,
  ServiceContext,
  Term,
  trimAtBytesOf,
} from '@kulkutie/runtime';
import { Backlog, type InputCheckpoint, type Trim } from './backlog';
import { InFlight } from './in-flight';
import { inputReport } from './input-report';
import { readAgain } from './read-again';
import { Scheduler } from './scheduler';
import { SenderLimits } from './sender-limits';
import { HELD_BYTES } from './sender-queue';

/** While something waits, rates and patience are looked at this often. */
const TICK_MILLIS = 50;
const TALLY_MILLIS = 250;

/** Reads the input stream as fast as it fills, and dispatches its items with the senders in turn. */
@Injectable()
export class FairFeed implements Feed {
  private wake: (() => void) | undefined;
  /** Messages in the stream that the reading has not come to. */
  private unread = 0;
  private trims: { readonly afterRound: number; readonly list: readonly Trim[] } | undefined;
  /** One at a time, as an older nats-server moves a reader past what it has not read when a subject is purged. */
  private chore: Promise<void> | undefined;

  constructor(
    @Inject(ServiceContext) private readonly context: ServiceContext,
    @Inject(Term) private readonly term: Term,
    @Inject(InFlight) private readonly inFlight: InFlight,
  ) {}

  async run(dispatch: Dispatch): Promise<void> {
    const { context, term, inFlight } = this;
    const { nats, jsm, settings, name, tally } = context;
    const plan = streamPlans.in(settings);
    const { config } = await maintainStream(jsm, plan);
    const entry = new KvEntry<InputCheckpoint>(await openBucket(jsm, settings, 'checkpoints'), name);
    let done = (await entry.get()) ?? (await loadLegacyCheckpoint(jsm, name));
    if (done && !(await messageAt(jsm, done))) done = undefined;
    if (done) await trimBefore(jsm, done);
    const saves = new WriteBehind(CHECKPOINT_MILLIS, async () => done && entry.set(done));
    const backlog = new Backlog(done);
    const report = (): void => {
      const state = { unread: this.unread, maxBytes: config.max_bytes, now: Date.now() };
      Object.assign(tally, inputReport(backlog, limits, state));
    };
    const limits = await SenderLimits.open(context, term, () => {
      report();
      this.wake?.();
    });
    const scheduler = new Scheduler(backlog, inFlight, limits);
    const reader = await OrderedReader.open(nats, jsm, plan.name, await resumeSequence(jsm, done));
    const signal = AbortSignal.any([term.signal, saves.failed]);
    signal.addEventListener('abort', () => this.wake?.());
    hearProgress(nats, signal, (progress) => {
      inFlight.hear(progress, performance.now());
      this.wake?.();
    });
    this.read(reader, backlog, signal).catch((error: unknown) => term.end(error));
    const reporting = setInterval(report, TALLY_MILLIS);
    report();
    term.working();
    try {
      while (!signal.aborted) {
        inFlight.settle(performance.now());
        const turns = scheduler.round(performance.now());
        if (turns.length > 0) {
          await dispatch(turns, () => subjects.decoded);
          done = backlog.checkpoint();
          saves.schedule();
        }
        // Validation may yet ask for a payload that is on its way, to log it whole.
        if (done && backlog.freedBytes >= trimAtBytesOf(plan))
          this.trims ??= {
            afterRound: inFlight.sent,
            list: backlog.trims((done = backlog.checkpoint() ?? done)),
          };
        this.chore ??= this.nextChore(backlog, signal)
          ?.catch((error: unknown) => term.end(error))
          .finally(() => {
            this.chore = undefined;
            this.wake?.();
          });
        if (turns.length === 0) await this.sleep(backlog.queues.size > 0 || this.trims !== undefined);
      }
    } finally {
      clearInterval(reporting);
      await saves.flush();
    }
  }

  private async read(reader: OrderedReader, backlog: Backlog, signal: AbortSignal): Promise<void> {
    for await (const batch of reader.batches(signal)) {
      for (const payload of batch) backlog.add(payload);
      this.unread = batch.at(-1)?.pending ?? 0;
      this.wake?.();
    }
  }

  private nextChore(backlog: Backlog, signal: AbortSignal): Promise<void> | undefined {
    if (this.trims && this.inFlight.settled >= this.trims.afterRound) return this.trim(this.trims.list);
    for (const queue of backlog.queues.values()) {
      if (!queue.unread || queue.heldBytes > HELD_BYTES / 4) continue;
      return this.term
        .track(readAgain(this.context, queue.key, queue.unread, signal))
        .then(({ payloads, through }) => backlog.refill(queue, payloads, through));
    }
    return undefined;
  }

  private async trim(list: readonly Trim[]): Promise<void> {
    this.trims = undefined;
    for (const { before, filter } of list) await trimBefore(this.context.jsm, before, filter);
  }

  private async sleep(isWaiting: boolean): Promise<void> {
    let timer;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      if (isWaiting) timer = setTimeout(resolve, TICK_MILLIS);
    });
    clearTimeout(timer);
  }
}
