// What 0.1.0 and 0.2.0 left in NATS: one queue for all senders, a queue of decoded items, and the pauses.
// Each part is deleted only when it is done, and its items keep their IDs, so after a kill it is safe to begin again.
import { gunzipSync } from 'node:zlib';
import type { JetStreamManager, StoredMsg } from '@nats-io/jetstream';
import { Inject, Injectable } from '@nestjs/common';
import { eventId, type Pauses, subjects } from '@kulkutie/contracts';
import { eachItemOf, type ReceivedItem, senderOf } from '@kulkutie/decoder';
import { firstFrom, loadCheckpoint, unlessNoStream, type Waiting } from '@kulkutie/nats';
import { JSM, Term } from '@kulkutie/runtime';
import type { Intake } from './intake';
import { ValidationClient } from './validation-client';

const IN = 'KULKUTIE_IN';
const DECODED = 'KULKUTIE_DECODED';
const BUCKET = { stream: 'KV_KULKUTIE_CHECKPOINTS', pauses: '$KV.KULKUTIE_CHECKPOINTS.pauses' };
const BATCH = { payloads: 500, bytes: 2 * 1024 * 1024 };

/** A payload that was passed on: all of it, or so many items. */
interface Mark {
  readonly sequence: number;
  readonly at: number;
  readonly items?: number;
}

/** All before its own mark was passed on. So was all through `read`, but for the senders in `waiting`. */
interface Checkpoint extends Mark {
  readonly read?: Mark;
  readonly waiting?: readonly (readonly [key: string, mark: Mark])[];
}

@Injectable()
export class CarryOver {
  private decoded: Promise<void> = Promise.resolve();
  private readonly queued = new Map<string, Promise<void>>();
  private readonly left = new Map<string, Omit<Waiting, 'waitingSeconds'> & { since: number }>();

  constructor(
    @Inject(JSM) private readonly jsm: JetStreamManager,
    @Inject(Term) private readonly term: Term,
    @Inject(ValidationClient) private readonly validation: ValidationClient,
  ) {}

  /** Resolves once the senders' own queues can be made. The rest goes on, and a failure ends the term. */
  async begin(intakeOf: (sender: string) => Intake): Promise<void> {
    const { streams } = this.jsm;
    if (!(await streams.info(IN).catch(unlessNoStream))) return;
    await streams.update(IN, { subjects: [IN] });
    const { state } = await streams.info(IN, { subjects_filter: 'kulkutie.in.>' });
    const checkpoint = await this.checkpointOf('ingest');
    this.decoded = this.drainDecoded(intakeOf).then(() => this.movePauses());
    for (const key of new Set(Object.keys(state.subjects ?? {}).map(keyOf))) {
      const sender = senderOf(key);
      const mark = new Map(checkpoint?.waiting).get(key) ?? checkpoint?.read ?? checkpoint;
      const drain = (): Promise<void> => this.drainQueued(key, mark, intakeOf(sender));
      this.queued.set(sender, this.doneFor(sender).then(drain));
    }
    Promise.all([this.decoded, ...this.queued.values()])
      .then(() => streams.delete(IN))
      .catch((error: unknown) => this.term.end(error));
  }

  /** A sender's new input waits for this. */
  doneFor(sender: string): Promise<void> {
    return this.queued.get(sender) ?? this.decoded;
  }

  waits(): [string, Waiting][] {
    return [...this.left].map(([sender, { since, ...left }]) => [
      sender,
      { ...left, waitingSeconds: (Date.now() - since) / 1000 },
    ]);
  }

  private async drainDecoded(intakeOf: (sender: string) => Intake): Promise<void> {
    if (!(await this.jsm.streams.info(DECODED).catch(unlessNoStream))) return;
    const mark = await this.checkpointOf('validation');
    for (let group, seq = 1; (group = await firstFrom(this.jsm, DECODED, seq)); seq = group.seq + 1) {
      if (itemsDone(group, mark) === Infinity) continue;
      const items = itemsInGroup(group.data).map(withOldId);
      for (const sender of new Set(items.map((item) => item.sender)))
        await passAll(
          intakeOf(sender),
          items.filter((item) => item.sender === sender),
        );
    }
    await this.jsm.streams.delete(DECODED);
  }

  private async movePauses(): Promise<void> {
    const pauses = await loadCheckpoint<Pauses>(this.jsm, 'pauses');
    if (!pauses) return;
    for (const pause of pauses) await this.validation.pause({ ...pause, paused: true }, this.term.signal);
    await this.jsm.streams.purge(BUCKET.stream, { filter: BUCKET.pauses });
  }

  /** @param key What follows the kind in the sender's subjects. It may be empty, or hold a wildcard. */
  private async drainQueued(key: string, mark: Mark | undefined, intake: Intake): Promise<void> {
    const isExact = /^[^*>]+$/.test(key);
    const filter = isExact ? subjects.in('*', key) : '>';
    for (let seq = 1, batch; (batch = await this.batchFrom(seq, filter)).length > 0;) {
      seq = (batch.at(-1)?.seq ?? 0) + 1;
      const due = batch.filter((one) => keyOf(one.subject) === key && itemsDone(one, mark) < Infinity);
      if (due[0]) {
        const { state } = await this.jsm.streams.info(IN, { subjects_filter: filter });
        const all = Object.values(state.subjects ?? {}).reduce((sum, count) => sum + count, 0);
        const waiting = isExact ? all - batch.length + due.length : due.length;
        const waitingBytes = waiting * due[0].data.length;
        this.left.set(intake.sender, { waiting, waitingBytes, since: due[0].time.getTime() });
        await passAll(
          intake,
          due.flatMap((payload) => itemsLeftIn(payload, mark)),
        );
      }
      if (isExact) await this.jsm.streams.purge(IN, { filter, seq });
    }
    this.left.delete(intake.sender);
  }

  private async batchFrom(seq: number, filter: string): Promise<StoredMsg[]> {
    const batch: StoredMsg[] = [];
    for (let bytes = 0, next; bytes < BATCH.bytes && batch.length < BATCH.payloads; seq = next.seq + 1) {
      if (!(next = await firstFrom(this.jsm, IN, seq, filter))) break;
      batch.push(next);
      bytes += next.data.length;
    }
    return batch;
  }

  /** 0.1.0 kept them in a stream. */
  private async checkpointOf(service: string): Promise<Checkpoint | undefined> {
    const query = { last_by_subj: `kulkutie.checkpoint.${service}` };
    return (
      (await loadCheckpoint<Checkpoint>(this.jsm, service)) ??
      (await this.jsm.streams.getMessage('KULKUTIE_CHECKPOINTS', query).catch(unlessNoStream))?.json()
    );
  }
}

const keyOf = (subject: string): string => subject.split('.').slice(3).join('.');

/** A stream that has lost its end gives the same sequences to later payloads, so the time must agree. */
function itemsDone({ seq, time }: StoredMsg, mark: Mark | undefined): number {
  if (!mark || seq > mark.sequence || time.getTime() > mark.at) return 0;
  return seq < mark.sequence ? Infinity : (mark.items ?? Infinity);
}

function itemsLeftIn(stored: StoredMsg, mark: Mark | undefined): ReceivedItem[] {
  const { subject, data, header: headers, seq: sequence, time } = stored;
  const payload = { subject, data, headers, sequence, at: time.getTime() };
  return [...eachItemOf(payload, itemsDone(stored, mark))].map(withOldId);
}

function withOldId(item: ReceivedItem): ReceivedItem {
  const { at, sequence, index } = item.receipt;
  return { ...item, elsewhere: { stream: IN, id: eventId('receipt', at, sequence, index) } };
}

/** Those versions passed over a message that ingest had not written. */
function itemsInGroup(data: Uint8Array): ReceivedItem[] {
  try {
    const items = JSON.parse(
      (data[0] === 0x1f ? gunzipSync(data) : Buffer.from(data)).toString(),
    ) as ReceivedItem[];
    return items.every((item) => item.receipt.at > 0 && item.bytes.encoding) ? items : [];
  } catch {
    return [];
  }
}

async function passAll(intake: Intake, items: ReceivedItem[]): Promise<void> {
  while (items.length > 0) {
    await intake.whilePaused();
    for await (const last of intake.pass([...items]))
      items.splice(0, items.findIndex(({ receipt }) => receipt === last.receipt) + 1);
  }
}
