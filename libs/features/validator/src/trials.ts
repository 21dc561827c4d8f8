import { hash } from 'node:crypto';
import { type Fault, fault } from '@kulkutie/basics';
import {
  eventId,
  type Trial,
  TRIAL_CHANGED,
  type TrialChanged,
  type TrialRequest,
  TRIALS_STREAM,
} from '@kulkutie/contracts';
import type { ReceivedItem } from '@kulkutie/decoder';
import { type EventLog, seal, type StreamHead, unseal } from '@kulkutie/event-log';
import type { Message } from '@kulkutie/kinds';

export const ON_TRIAL: Fault = fault(
  'ON_TRIAL',
  '',
  'is logged and not passed on, as its sender is on trial',
);

/** Named from the content, so that a repeat finds its original, and a live message never does. */
export function trialStream({ sender, since }: Trial, { kind, data }: Message): string {
  return `trial-${hash('sha256', JSON.stringify([sender, since, kind, data]))}`;
}

/** The senders whose messages get verdicts and move nothing. */
export class Trials {
  private constructor(
    private readonly log: EventLog,
    private head: StreamHead,
    public trials: readonly Trial[],
    /** Also those that a later trial has replaced in `trials`. */
    private readonly ended: Trial[],
  ) {}

  static async open(log: EventLog): Promise<Trials> {
    const events = await log.read(TRIALS_STREAM);
    const changes = events.map((event) => unseal<TrialChanged>(event).data);
    return new Trials(log, events.at(-1), changes.at(-1)?.trials ?? [], changes.flatMap(endedBy));
  }

  /** Test messages that are still queued when their trial ends must not go live. */
  of({ sender, receipt: { at } }: Pick<ReceivedItem, 'sender' | 'receipt'>): Trial | undefined {
    const holds = (one: Trial): boolean =>
      one.sender === sender && (!one.until || (at >= Date.parse(one.since) && at < Date.parse(one.until)));
    return this.trials.find(holds) ?? this.ended.find(holds);
  }

  async set({ sender, onTrial, by }: TrialRequest): Promise<readonly Trial[]> {
    const open = this.trials.find((one) => one.sender === sender && !one.until);
    if (onTrial === Boolean(open)) return this.trials;
    const time = new Date().toISOString();
    const others = this.trials.filter((one) => one.sender !== sender);
    const trials = [...others, open ? { ...open, until: time } : { sender, since: time }];
    const data: TrialChanged = { sender, onTrial, by, trials };
    const id = eventId('trial', this.head?.hash ?? '', time);
    const event = seal(TRIALS_STREAM, this.head, { id, type: TRIAL_CHANGED, data, meta: { time } });
    await this.log.append([{ events: [event] }]);
    this.head = event;
    this.ended.push(...endedBy(data));
    return (this.trials = trials);
  }
}

function endedBy({ sender, trials }: TrialChanged): Trial[] {
  return trials.filter((one) => one.sender === sender && one.until);
}
