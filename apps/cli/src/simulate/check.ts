import { JetStreamApiError, type JetStreamManager, jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { type Kind, kindOfType } from '@kulkutie/kinds';
import type { Submission } from '@kulkutie/client';
import { ALL, type CloudEvent, jetStreams } from '@kulkutie/contracts';
import { messageOf, UserError } from '@kulkutie/errors';
import {
  compare,
  countAnnouncements,
  type Mark,
  markOf,
  type Miscount,
  type Step,
} from '@kulkutie/simulator';

const MOST_AWAITED = 500;
const SILENCE_MILLIS = 15_000;

/** The registers are the same in every simulation, so the platform may well know them already. */
const isRegister = (kind: Kind): boolean => kind === 'stations' || kind === 'elements';

export interface Findings {
  /** Each as a line. */
  readonly differences: readonly string[];
  readonly announcements: Miscount;
}

/** Compares what a running platform makes of the steps with what they expect. */
export class Check {
  /** Some message that should have been new was not. */
  playedBefore = false;
  private readonly differences: string[] = [];
  private readonly awaited: (readonly [Step, Submission])[] = [];
  private readonly expected: Mark[] = [];
  private readonly acceptedIds = new Set<string>();

  private constructor(
    private readonly manager: JetStreamManager,
    private readonly firstSequence: number,
  ) {}

  static async start(nats: NatsConnection): Promise<Check> {
    try {
      const manager = await jetstreamManager(nats, { checkAPI: false });
      const { state } = await manager.streams.info(jetStreams.out(ALL));
      return new Check(manager, state.last_seq + 1);
    } catch (error) {
      const hint = error instanceof JetStreamApiError ? '; is the platform running?' : '';
      throw new UserError(`--check cannot read the destination ${ALL}: ${messageOf(error)}${hint}`);
    }
  }

  async add(step: Step, submission: Submission): Promise<void> {
    this.awaited.push([step, submission]);
    await this.hearVerdicts(MOST_AWAITED);
  }

  async finish(): Promise<Findings> {
    await this.hearVerdicts(0);
    const found = compare(this.expected, await this.readEvents());
    const differences = [...this.differences, ...found.map(({ problem, label }) => `${problem}: ${label}`)];
    return { differences, announcements: countAnnouncements(found) };
  }

  private async hearVerdicts(leave: number): Promise<void> {
    for (const [step, submission] of this.awaited.splice(0, this.awaited.length - leave)) {
      const [verdict] = (await submission.outcome()).results;
      if (!verdict)
        throw new UserError('the messages are queued, but no verdicts come; see `kulkutie status`');
      if (isRegister(step.kind) && verdict.status !== 'rejected') continue;
      if (verdict.status === 'accepted') this.acceptedIds.add(verdict.id);
      if (step.verdict === 'accepted' && verdict.status === 'duplicate') this.playedBefore = true;
      else this.expected.push(...step.events.map(({ kind, data }) => markOf(kind, data)));
      if (verdict.status === step.verdict) continue;
      const what = `${step.kind} from ${step.sender} at ${new Date(step.at).toISOString()}`;
      const why = verdict.errors.map(({ message }) => `; ${message}`).join('');
      this.differences.push(`${verdict.status} instead of ${step.verdict}: ${what}${why}`);
    }
  }

  /** Until all that is due has come and the stream is read to its end. Other senders' traffic is passed over. */
  private async readEvents(): Promise<Mark[]> {
    const received: Mark[] = [];
    const missing = new Set(this.expected.map(({ label }) => label));
    if (missing.size === 0) return received;
    const all = await this.manager
      .jetstream()
      .consumers.get(jetStreams.out(ALL), { opt_start_seq: this.firstSequence });
    const messages = await all.consume();
    const timer = setTimeout(() => messages.stop(), SILENCE_MILLIS);
    for await (const message of messages) {
      const { id, type, data } = message.json<CloudEvent<{ causedBy?: string }>>();
      const kind = kindOfType(type);
      // The script does not foresee impacts, which depend on when messages are received.
      if (kind && kind !== 'impact' && this.acceptedIds.has(data.causedBy ?? id)) {
        const mark = markOf(kind, data);
        received.push(mark);
        missing.delete(mark.label);
        timer.refresh();
      }
      if (missing.size === 0 && message.info.pending === 0) break;
    }
    clearTimeout(timer);
    return received;
  }
}
