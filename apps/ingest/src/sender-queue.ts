import { AckPolicy, type JetStreamManager } from '@nats-io/jetstream';
import { nanos, type NatsConnection } from '@nats-io/transport-node';
import { FILLER, type Receipt, subjects } from '@kulkutie/contracts';
import { itemsThrough, type ReceivedItem } from '@kulkutie/decoder';
import { firstFrom, INGEST_CONSUMER, maintainStream, payloadAt, type StreamPlan } from '@kulkutie/nats';
import type { Intake } from './intake';
import { type Delivery, pullBatches } from './pull';

/** A payload that was lost on its way here comes again after this. */
const REDELIVERY_MILLIS = 3000;
/** Each purge is a sync, so finished payloads are removed only when they take this much, or an eighth of the queue. */
const PURGE_BYTES = 16 * 1024 * 1024;
/** About what JetStream stores with a payload. */
const OVERHEAD_BYTES = 200;

const isFiller = ({ subject }: Delivery): boolean =>
  subject.startsWith(subjects.inBy('platform', FILLER, ''));

/** Reads one sender's queue through its durable consumer, and acknowledges what has its verdicts in the log. */
export class SenderQueue {
  /** Nothing waits in it, and nothing has come within the duplicate window. */
  isIdle = false;
  private next = 1;
  private finished: { last?: Pick<Receipt, 'sequence' | 'at'>; bytes: number } = { bytes: 0 };
  /** So that a long payload goes on from its middle after a pause. */
  private partlyJudged: Receipt | undefined;

  constructor(
    private readonly nats: NatsConnection,
    private readonly jsm: JetStreamManager,
    private readonly plan: StreamPlan,
    private readonly intake: Intake,
  ) {}

  /** Until a pause or a new mapping. Nothing is held over a pause, in which an operator may purge the queue. */
  async read(earlierInput: Promise<void>): Promise<void> {
    let lastAt = await this.open();
    await earlierInput;
    await this.intake.whilePaused();
    for await (const pulled of pullBatches(this.nats, this.plan.name, this.intake.signal)) {
      const batch = await this.inOrder(pulled);
      lastAt = batch.at(-1)?.at ?? lastAt;
      // The server finds the message IDs of its duplicate window in the payloads when it restarts.
      this.isIdle = nanos(Date.now() - lastAt) > (this.plan.duplicate_window ?? 0) && batch.length === 0;
      for await (const { receipt, count } of this.intake.pass(this.itemsOf(batch))) {
        this.partlyJudged = receipt.index + 1 < count ? receipt : undefined;
        const through = receipt.sequence - (this.partlyJudged ? 1 : 0);
        await this.finish(batch.splice(0, batch.findLastIndex(({ sequence }) => sequence <= through) + 1));
      }
      if (!batch.every(isFiller)) return;
      await this.finish(batch);
      if (this.isIdle) await this.purge();
    }
  }

  /** What was delivered and not acknowledged comes first again. Gives the time of the last payload. */
  private async open(): Promise<number> {
    const { jsm, plan } = this;
    this.isIdle = false;
    const { state, created } = await maintainStream(jsm, plan);
    await jsm.consumers.add(plan.name, {
      durable_name: INGEST_CONSUMER,
      ack_policy: AckPolicy.All,
      ack_wait: nanos(REDELIVERY_MILLIS),
    });
    this.next = (await jsm.consumers.reset(plan.name, INGEST_CONSUMER)).reset_seq;
    const last =
      this.next > Math.max(state.first_seq, 1) &&
      (await jsm.streams.getMessage(plan.name, { seq: this.next - 1 }));
    this.finished = { bytes: 0, ...(last && { last: { sequence: last.seq, at: last.time.getTime() } }) };
    if (state.bytes >= this.purgeBytes) await this.purge();
    return Math.max(Date.parse(created), Date.parse(state.last_ts));
  }

  /** An acknowledgement covers all before it, so none may be missing, as when a replica that wakes has pulled it. */
  private async inOrder(pulled: readonly Delivery[]): Promise<Delivery[]> {
    const batch: Delivery[] = [];
    for (const delivery of pulled) {
      const { sequence } = delivery;
      if (sequence < this.next) {
        if (batch.length === 0) delivery.ack();
        continue;
      }
      if (sequence > this.next && (await firstFrom(this.jsm, this.plan.name, this.next))?.seq !== sequence)
        throw new Error(`payload ${this.next} of ${this.plan.name} went missing on its way`);
      this.next = sequence + 1;
      batch.push(delivery);
    }
    return batch;
  }

  private itemsOf(batch: readonly Delivery[]): AsyncIterable<ReceivedItem> {
    const { sequence, at, index = 0 } = this.partlyJudged ?? {};
    const payloads = batch
      .filter((one) => !isFiller(one))
      .map((one) => (one.sequence === sequence && one.at === at ? { ...one, from: index + 1 } : one));
    return itemsThrough(this.intake.mappings, payloads);
  }

  private async finish(payloads: readonly Delivery[]): Promise<void> {
    const last = payloads.at(-1);
    if (!last) return;
    last.ack();
    const bytes = payloads.reduce((sum, { data }) => sum + data.length + OVERHEAD_BYTES, this.finished.bytes);
    this.finished = { last: { sequence: last.sequence, at: last.at }, bytes };
    if (bytes >= this.purgeBytes) await this.purge();
  }

  private get purgeBytes(): number {
    return Math.min(PURGE_BYTES, (this.plan.max_bytes ?? Infinity) / 8);
  }

  private async purge(): Promise<void> {
    const { last } = this.finished;
    this.finished = { bytes: 0 };
    // A cluster does not sync the last sequence of a stream that it empties. If every node then loses power, none can
    // lead that stream again, so the last payload stays.
    const seq = (last?.sequence ?? 0) + ((this.plan.num_replicas ?? 1) > 1 ? 0 : 1);
    if (last && seq > 1 && (await payloadAt(this.jsm, this.plan.name, last)))
      await this.jsm.streams.purge(this.plan.name, { seq });
  }
}
