import {
  AckPolicy,
  type ConsumerConfig,
  type ConsumerInfo,
  DeliverPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamManager,
  type JsMsg,
} from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { RESET_HEADER, STATE_DUE } from '@kulkutie/contracts';

export const ACK_WAIT_MS = 5000;

/** Events that a subscriber has not got, or may not have. Whatever it built from them should be read anew. */
export interface Missed {
  /** `expired`: they were unread for longer than the retention, or erased. `reset`: its place is gone or has gone back, as after a restore. */
  readonly reason: 'expired' | 'reset';
  /** Not known after a reset. */
  readonly count?: number;
  readonly message: string;
}

type Place = Pick<ConsumerInfo['delivered'], 'stream_seq' | 'consumer_seq'>;

export function hasCode(error: unknown, ...codes: number[]): boolean {
  return error instanceof JetStreamApiError && codes.includes(error.code);
}

/** A subscriber's place in a stream. JetStream moves it past expired messages without a word, so this keeps count. */
export class DurableConsumer {
  private known: ConsumerInfo | undefined;
  private place: Place = { stream_seq: 0, consumer_seq: 0 };
  /** By the server's clock: where to go on if the consumer has to be made again. Undefined is the oldest event. */
  private resumeAt: string | undefined;
  private lastDelivery = 0;
  /** A restore can show twice: in the deliveries' numbers, and then in the first message that routing sends again. */
  private isResetTold = false;

  constructor(
    private readonly manager: JetStreamManager,
    private readonly stream: string,
    private readonly name: string,
    private readonly from: 'state' | 'oldest' | 'now',
    private readonly onMissed: (missed: Missed) => void,
  ) {}

  /** Creates it if it is missing. */
  async open(): Promise<void> {
    const info = (await this.isIntact()) ? this.known : await this.ensure();
    if (!info || info === this.known) return;
    [this.known, this.place, this.lastDelivery] = [info, info.delivered, 0];
    if (this.from !== 'oldest') this.resumeAt ??= info.created;
  }

  /** The sequence whose state it must get first, if any. Under access control, the platform has made it to read all. */
  async stateDue(anew = false): Promise<number | undefined> {
    const { config, delivered } = this.known as ConsumerInfo;
    const isNew = this.from === 'state' && delivered.consumer_seq === 0;
    if (anew || (isNew && config.deliver_policy === DeliverPolicy.All)) return this.lastSequence();
    return isNew && config.metadata?.[STATE_DUE] === 'due' ? (config.opt_start_seq ?? 1) - 1 : undefined;
  }

  /** It has been made anew on purpose, so nothing is missed. */
  forget(): void {
    this.known = undefined;
  }

  /** Finds a loss that no later event has shown. The consumer does not know of it, so the stream is asked first. */
  async findExpired(): Promise<void> {
    const { known } = this;
    const { first_seq: first } = (await this.manager.streams.info(this.stream)).state;
    if (first - 1 <= this.place.stream_seq || !(await this.isIntact()) || this.known !== known) return;
    this.moveTo({ ...this.place, stream_seq: first - 1 });
  }

  /** Whether it is still the consumer that was opened. */
  async isIntact(): Promise<boolean> {
    const { known, place } = this;
    if (!known) return false;
    const info = await this.manager.consumers.info(this.stream, this.name).catch((error: unknown) => {
      if (!hasCode(error, JetStreamApiCodes.StreamNotFound, JetStreamApiCodes.ConsumerNotFound)) throw error;
    });
    // A server that restarts may remember the time a little differently.
    if (info && Math.abs(Date.parse(info.created) - Date.parse(known.created)) < 1000) {
      // A server that was killed may have forgotten its last deliveries.
      if (info.delivered.consumer_seq < place.consumer_seq) this.place = info.delivered;
      else this.moveTo(info.delivered);
      return true;
    }
    if (this.known !== known) return false;
    this.known = undefined;
    this.tellOfReset('is gone');
    return false;
  }

  pass({ info, time, headers }: JsMsg): void {
    const resetAt = info.deliveryCount === 1 ? headers?.get(RESET_HEADER) : undefined;
    // The last event alone may come again after any crash.
    const wentBack = info.deliverySequence <= this.lastDelivery && time.toISOString() !== this.resumeAt;
    const wasThere = resetAt && Date.parse(this.known?.created ?? '') < Date.parse(resetAt);
    if (wentBack || (wasThere && !this.isResetTold)) this.tellOfReset('has gone back');
    if (resetAt) this.isResetTold = false;
    if (wentBack) this.place = { stream_seq: info.streamSequence, consumer_seq: info.deliverySequence };
    [this.resumeAt, this.lastDelivery] = [time.toISOString(), info.deliverySequence];
    this.moveTo({ stream_seq: info.streamSequence, consumer_seq: info.deliverySequence });
  }

  private tellOfReset(what: string): void {
    this.isResetTold = true;
    const message = `the place of ${this.name} in ${this.stream} ${what}, as after a restore; events may be missing or come again`;
    this.onMissed({ reason: 'reset', message });
  }

  /** Deliveries to others who share the name are counted by the server too, so only the rest is lost. */
  private moveTo({ stream_seq, consumer_seq }: Place): void {
    const { place, known } = this;
    if (consumer_seq < place.consumer_seq) return;
    this.place = { stream_seq: Math.max(stream_seq, place.stream_seq), consumer_seq };
    const count = stream_seq - place.stream_seq - (consumer_seq - place.consumer_seq);
    if (count <= 0 || !known || known.config.filter_subject || known.config.filter_subjects) return;
    const message = `${count} of the events in ${this.stream} expired or were erased before ${this.name} read them`;
    this.onMissed({ reason: 'expired', count, message });
  }

  private async lastSequence(): Promise<number> {
    return (await this.manager.streams.info(this.stream)).state.last_seq;
  }

  private async start(): Promise<Partial<ConsumerConfig>> {
    const { from, resumeAt } = this;
    if (resumeAt) return { deliver_policy: DeliverPolicy.StartTime, opt_start_time: resumeAt };
    if (from !== 'state') return { deliver_policy: from === 'now' ? DeliverPolicy.New : DeliverPolicy.All };
    return {
      deliver_policy: DeliverPolicy.StartSequence,
      opt_start_seq: (await this.lastSequence()) + 1,
      metadata: { [STATE_DUE]: 'due' },
    };
  }

  private async ensure(): Promise<ConsumerInfo> {
    const { manager, stream, name } = this;
    try {
      return await manager.consumers.info(stream, name);
    } catch (error) {
      if (!hasCode(error, JetStreamApiCodes.ConsumerNotFound)) throw error;
      return manager.consumers.add(stream, {
        durable_name: name,
        ...(await this.start()),
        ack_policy: AckPolicy.Explicit,
        ack_wait: nanos(ACK_WAIT_MS),
        // With more in flight, an event that is not acknowledged would come back after newer ones.
        max_ack_pending: 1,
      });
    }
  }
}
