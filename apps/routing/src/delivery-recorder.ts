import { Inject, Injectable } from '@nestjs/common';
import {
  type Acknowledgement,
  DELIVERIES,
  DELIVERIES_STREAM,
  type Deliveries,
  type DeliveryRange,
  eventId,
  type EventRef,
  packSends,
  type Send,
} from '@kulkutie/contracts';
import {
  type EventLog,
  OrderDigest,
  RevisionConflict,
  seal,
  type StoredEvent,
  unseal,
  WriteBehind,
} from '@kulkutie/event-log';
import { EVENT_LOG, Term } from '@kulkutie/runtime';
import { RecordBudget } from './record-budget';
import { type Cursor, type Place, placeOf, positionOf, refAt } from './resume-point';
import { RulesHistory } from './rules-history';

const RECORD_MILLIS = 1000;
/** With one more batch for 100 destinations, a record still fits an event. */
const MAX_WAITING = 10_000;

/** Routing's records in the log: the answer to "whom did we tell?", and each destination's place to resume from. */
@Injectable()
export class DeliveryRecorder {
  /** The last event that routing has read. No cursor is past it. */
  through: Place | undefined;
  /** Of the destinations in use, and of those that the last record left behind. */
  readonly cursors = new Map<string, Cursor>();
  /** How many sends wait for the next record. */
  private waiting = 0;
  private sequences = new Map<string, number>();
  private ranges: { range: DeliveryRange; sends: Send[] }[] = [];
  private acknowledged: Acknowledgement[] = [];
  /** Undefined once it has missed events that were archived. */
  private digest: OrderDigest | undefined = new OrderDigest();
  private lastId: string | undefined;
  private readonly budget = new RecordBudget();
  private readonly writes: WriteBehind = new WriteBehind(RECORD_MILLIS, async () => {
    const isDue = this.term.signal.aborted || this.budget.allows(this.waiting, performance.now());
    await (isDue ? this.term.track(this.write()) : this.writes.schedule());
  });

  constructor(
    @Inject(Term) private readonly term: Term,
    @Inject(EVENT_LOG) private readonly log: EventLog,
    @Inject(RulesHistory) private readonly rules: RulesHistory,
  ) {
    this.writes.failed.addEventListener('abort', () => term.end(this.writes.failed.reason));
  }

  async load(): Promise<void> {
    const last = await this.lastRecord();
    if (!last) return;
    const { through, sequences, behind = {} } = unseal<Deliveries>(last).data;
    this.lastId = last.id;
    this.through = await this.eventAt(through);
    // An imported record tells of another NATS, and of events that are never sent.
    if (last.imported) return;
    this.sequences = new Map(Object.entries(sequences));
    for (const [name, ref] of Object.entries(behind))
      this.cursorOf(name).through = ref ? await this.eventAt(ref) : undefined;
  }

  /** The destination moves it. A new one starts where routing stands. */
  cursorOf(name: string): Cursor {
    const cursor = this.cursors.get(name) ?? { through: this.through, sequence: this.sequences.get(name) };
    this.cursors.set(name, cursor);
    return cursor;
  }

  pass(events: readonly StoredEvent[]): void {
    events.forEach((event, index) => {
      if (this.log.hasGap?.((events[index - 1] ?? this.through)?.position, event.position))
        this.digest = undefined;
      this.digest?.add(event);
    });
    this.through = placeOf(events.at(-1) as StoredEvent);
  }

  /** Extends the destination's last range, if that had the same fate. */
  add(range: DeliveryRange, sends: Send[]): void {
    this.waiting += sends.length;
    this.writes.schedule();
    const before = this.ranges.findLast((one) => one.range.destination === range.destination);
    if (!before || before.range.skipped !== range.skipped) return void this.ranges.push({ range, sends });
    before.range = { ...before.range, last: range.last, count: before.range.count + range.count };
    before.sends.push(...sends);
  }

  acknowledge(acknowledgement: Acknowledgement): void {
    this.acknowledged.push(acknowledgement);
    this.writes.schedule();
  }

  /** Call it before a send. */
  async makeRoom(): Promise<void> {
    if (this.waiting > MAX_WAITING) await this.flush();
  }

  flush(): Promise<void> {
    return this.writes.flush();
  }

  private async write(): Promise<void> {
    const { through, ranges, acknowledged } = this;
    if (!through || ranges.length + acknowledged.length === 0) return;
    const behind: [string, EventRef | null][] = [];
    for (const [name, cursor] of this.cursors) {
      if (cursor.sequence !== undefined) this.sequences.set(name, cursor.sequence);
      if (positionOf(cursor) < through.position)
        behind.push([name, cursor.through ? refAt(cursor.through) : null]);
    }
    const record: Deliveries = {
      rulesVersion: this.rules.at(through.position).version,
      ...packSends(ranges),
      acknowledged: acknowledged.length > 0 ? acknowledged : undefined,
      sequences: Object.fromEntries(this.sequences),
      through: refAt(through),
      behind: behind.length > 0 ? Object.fromEntries(behind) : undefined,
    };
    const digest = this.digest?.hex();
    [this.ranges, this.acknowledged, this.waiting, this.digest] = [[], [], 0, new OrderDigest()];
    const head = await this.lastRecord();
    // Only an import may have added to the stream. Otherwise another replica has taken over.
    if (head && head.id !== this.lastId && !head.imported) throw new RevisionConflict(DELIVERIES_STREAM);
    const data = head?.id === this.lastId ? { ...record, digest } : record;
    const time = new Date().toISOString();
    const id = eventId('deliveries', head?.hash ?? '', time, through.id);
    await this.log.append([
      { events: [seal(DELIVERIES_STREAM, head, { id, type: DELIVERIES, data, meta: { time } })] },
    ]);
    this.lastId = id;
  }

  private async lastRecord(): Promise<StoredEvent | undefined> {
    return (await this.log.read(DELIVERIES_STREAM, { backwards: true, limit: 1 }))[0];
  }

  private async eventAt({ stream, revision, id }: EventRef): Promise<Place> {
    const [event] = await this.log.read(stream, { from: revision, limit: 1 });
    if (!event) throw new Error(`the log has lost the event ${id}; run \`kulkutie verify\``);
    return placeOf(event);
  }
}
