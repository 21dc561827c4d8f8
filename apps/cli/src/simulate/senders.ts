import type { NatsConnection } from '@nats-io/transport-node';
import { Sender, type SenderOptions, type Submission } from '@kulkutie/client';
import type { Step } from '@kulkutie/simulator';

/** What registers and notifications bear on. */
const EVERYTHING = '*';

/** The train whose other messages a step must not overtake. Undefined if it changes nothing. */
function subjectOf({ kind, events: [own] }: Step): string | undefined {
  if (!own) return undefined;
  if (kind !== 'routeset' && kind !== 'timetable') return EVERYTHING;
  return (own.data as { trainNumber?: string }).trainNumber ?? '';
}

/**
 * A `Sender` for each simulated system. The platform keeps no order between senders, and a simulation can run faster
 * than it. So a step waits for the verdicts on what other senders have sent about its train.
 */
export class SimulatedSenders {
  private readonly senders = new Map<string, Sender>();
  private readonly unanswered = new Set<{ sender: string; subject: string; answer: Promise<unknown> }>();
  private isAnswering = true;

  constructor(
    private readonly nats: NatsConnection,
    private readonly options?: SenderOptions,
  ) {}

  async submit(step: Step): Promise<Submission> {
    const subject = subjectOf(step);
    for (const other of subject === undefined ? [] : this.unanswered) {
      const bears = subject === EVERYTHING || other.subject === EVERYTHING || other.subject === subject;
      if (bears && other.sender !== step.sender && this.isAnswering) await other.answer;
    }
    const sender = this.senders.get(step.sender) ?? new Sender(this.nats, step.sender, this.options);
    this.senders.set(step.sender, sender);
    const submission = await sender.submit(step.kind, step.payload());
    const answer = submission.outcome();
    const entry = { sender: step.sender, subject: subject ?? '', answer };
    if (subject !== undefined) this.unanswered.add(entry);
    void answer.then(({ complete }) => {
      this.isAnswering = complete;
      this.unanswered.delete(entry);
    });
    return { ...submission, outcome: () => answer };
  }

  close(): void {
    for (const sender of this.senders.values()) sender.close();
  }
}
