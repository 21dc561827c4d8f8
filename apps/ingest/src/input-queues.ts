import type { JetStreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { Inject, Injectable } from '@nestjs/common';
import { type AccessFile, openAccess, rateOf, sendersOf, staleAccountsNotes } from '@kulkutie/access';
import { jetStreams, subjects } from '@kulkutie/contracts';
import { idOfItem, type ReceivedItem } from '@kulkutie/decoder';
import { messageOf } from '@kulkutie/errors';
import { inputDefinitionOf, isInputKind } from '@kulkutie/kinds';
import { listQueues, streamPlans, unlessNoStream, type Waiting, waitingIn } from '@kulkutie/nats';
import {
  type WorkLoop,
  Health,
  JSM,
  type Logger,
  LOGGER,
  NATS,
  pause,
  retrying,
  SETTINGS,
  Term,
} from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';
import { CarryOver } from './carry-over';
import { inputReport } from './input-report';
import { Intake } from './intake';
import { hearNewSenders, type Queues } from './new-senders';
import { SenderQueue } from './sender-queue';
import { ValidationClient } from './validation-client';

/** Each queue reserves disk, and without access control anyone may make up names. */
const MAX_QUEUES = 100;
/** For an operator's kinds, and under access control, where an operator has allowed every name. */
const MAX_TRUSTED_QUEUES = 1000;
const SURVEY_MILLIS = 1000;

/** Keeps a queue for each sender, and a reader on each. Validation takes their requests in turn. */
@Injectable()
export class InputQueues implements WorkLoop, Queues {
  private readonly readers = new Map<
    string,
    { queue: SenderQueue; stop: AbortController; ended: Promise<void> }
  >();
  private readonly access: AccessFile | undefined;
  private accountNotes: string[] = [];
  private making: Promise<unknown> = Promise.resolve();
  private waits: (readonly [string, Waiting])[] = [];

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(NATS) private readonly nats: NatsConnection,
    @Inject(JSM) private readonly jsm: JetStreamManager,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(Health) private readonly health: Health,
    @Inject(Term) private readonly term: Term,
    @Inject(ValidationClient) private readonly validation: ValidationClient,
    @Inject(CarryOver) private readonly carryOver: CarryOver,
  ) {
    this.access = openAccess(settings, (problem) => logger.error(problem));
  }

  async run(): Promise<void> {
    const { term, nats } = this;
    try {
      await term.track(this.carryOver.begin((sender) => this.intakeOf(sender, term.signal)));
      hearNewSenders(nats, this, term.signal);
      this.followPauses().catch((error: unknown) => term.end(error));
      for (; !term.signal.aborted; await pause(SURVEY_MILLIS, term.signal)) {
        await term.track(this.survey());
        term.working();
      }
    } catch (error) {
      term.end(error);
    }
    await Promise.all([...this.readers.values()].map(({ ended }) => ended));
  }

  has(sender: string): boolean {
    return this.readers.has(sender);
  }

  /** One at a time, so that the count holds. */
  make(sender: string, kind = ''): Promise<boolean> {
    const isTrusted = this.access || (isInputKind(kind) && inputDefinitionOf(kind).operatorsOnly);
    const made = this.making.then(() => this.makeQueue(sender, isTrusted ? MAX_TRUSTED_QUEUES : MAX_QUEUES));
    this.making = made.catch(() => undefined);
    return made;
  }

  private async makeQueue(sender: string, limit: number): Promise<boolean> {
    if (this.has(sender)) return false;
    const plan = streamPlans.in(this.settings, sender);
    if (this.readers.size >= limit && !(await this.removeAnIdleQueue()))
      throw new Error(`the maximum of ${limit} senders' names are in use; send under one of those, or later`);
    const isNew = !(await this.jsm.streams.info(plan.name).catch(unlessNoStream));
    if (isNew) await this.jsm.streams.add(plan);
    this.startReading(sender);
    return isNew;
  }

  /** It is closed first, as a payload could be acknowledged between a look and the deletion. */
  private async removeAnIdleQueue(): Promise<boolean> {
    const [sender, reader] = [...this.readers].find(([, { queue }]) => queue.isIdle) ?? [];
    if (!sender || !reader) return false;
    reader.stop.abort();
    const name = jetStreams.in(sender);
    try {
      await reader.ended;
      const { waiting } = await waitingIn(
        this.jsm,
        await this.jsm.streams.update(name, { subjects: [name] }),
      );
      return waiting === 0 && (await this.jsm.streams.delete(name));
    } finally {
      // If it is still there, the next survey opens it again.
      this.readers.delete(sender);
    }
  }

  private startReading(sender: string): void {
    if (this.has(sender)) return;
    const stop = new AbortController();
    const intake = this.intakeOf(sender, AbortSignal.any([this.term.signal, stop.signal]));
    const queue = new SenderQueue(this.nats, this.jsm, streamPlans.in(this.settings, sender), intake);
    // One queue that fails holds up no other. The age of what waits in it turns health red.
    const ended = retrying(
      intake.signal,
      () => queue.read(this.carryOver.doneFor(sender)),
      (problem) => this.logger.warn({ sender }, problem),
    );
    this.readers.set(sender, { queue, stop, ended });
  }

  private intakeOf(sender: string, signal: AbortSignal): Intake {
    const count = (items: readonly ReceivedItem[]): void => {
      this.health.tally.handled += items.length;
      if (!this.logger.isLevelEnabled('debug')) return;
      for (const item of items) this.logger.debug({ id: idOfItem(item), sender }, 'passed on');
    };
    return new Intake(sender, this.validation, () => this.rateOf(sender), count, signal);
  }

  private rateOf(sender: string): number | undefined {
    return rateOf(this.access?.current, sender);
  }

  /** A sender with a key or a token has its queue before it speaks, and so gets in while ingest is down. */
  private async survey(): Promise<void> {
    const queues = await listQueues(this.jsm);
    for (const sender of queues.keys()) this.startReading(sender);
    for (const { name: sender } of sendersOf(this.access?.current).filter(({ name }) => !this.has(name)))
      await this.make(sender).catch((error: unknown) => this.logger.warn({ sender }, messageOf(error)));
    this.waits = await Promise.all(
      [...queues].map(async ([sender, queue]) => [sender, await waitingIn(this.jsm, queue)] as const),
    );
    if (this.access) this.accountNotes = await staleAccountsNotes(this.nats, this.access.current);
    this.report();
  }

  /** A request to pause is heard here too, so that `status` tells of it at once. */
  private async followPauses(): Promise<void> {
    const { signal } = this.term;
    const read = async (): Promise<void> => {
      await this.validation.readPauses(signal);
      this.report();
    };
    const requests = this.nats.subscribe(subjects.pause, {
      callback: () => void read().catch(() => undefined),
    });
    try {
      for (; !signal.aborted; await pause(SURVEY_MILLIS, signal)) await read();
    } finally {
      requests.unsubscribe();
    }
  }

  private report(): void {
    if (this.term.signal.aborted) return;
    const report = inputReport(
      [...this.carryOver.waits(), ...this.waits],
      this.validation.pauses,
      (sender) => this.rateOf(sender),
      this.settings.inputMegabytes * 2 ** 20,
    );
    report.notes.push(...this.accountNotes);
    Object.assign(this.health.tally, report);
  }
}
