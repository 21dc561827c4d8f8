import {
  DELIVERIES,
  DELIVERIES_STREAM,
  type Deliveries,
  type DeliveryRange,
  eventId,
} from '@kulkutie/contracts';
import {
  type EventLog,
  OrderDigest,
  type Position,
  refOf,
  RevisionConflict,
  seal,
  type StoredEvent,
  unseal,
} from '@kulkutie/event-log';
import { LOG_START, type Recorded } from './resume-point';

async function lastRecord(log: EventLog): Promise<StoredEvent | undefined> {
  return (await log.read(DELIVERIES_STREAM, { backwards: true, limit: 1 }))[0];
}

/** Routing's records in the log: the answer to "whom did we tell?", and the place to resume from. */
export class DeliveryBook {
  private unwritten: Deliveries | undefined;
  private digest = new OrderDigest();
  /** How far the digests have come. A shift that starts further back does not move it back. */
  private reached: Position;

  private constructor(
    private readonly log: EventLog,
    private lastId: string | undefined,
    private readonly through: Position,
    private sequences: Deliveries['sequences'] | undefined,
  ) {
    this.reached = through;
  }

  static async open(log: EventLog): Promise<DeliveryBook> {
    const last = await lastRecord(log);
    if (!last) return new DeliveryBook(log, undefined, LOG_START, undefined);
    const { through, sequences } = unseal<Deliveries>(last).data;
    const [event] = await log.read(through.stream, { from: through.revision, limit: 1 });
    if (!event) throw new Error(`the log has lost the event ${through.id}; run \`kulkutie verify\``);
    return new DeliveryBook(log, last.id, event.position, last.imported ? undefined : sequences);
  }

  get hasUnwritten(): boolean {
    return (this.unwritten?.ranges.length ?? 0) > 0;
  }

  recordedFor(destination: string): Recorded {
    const { through, sequences } = this;
    const known = sequences && Object.hasOwn(sequences, destination);
    return { through, sequence: known ? sequences[destination] : undefined };
  }

  /** Adds a batch of the log that is wholly delivered. */
  add(events: readonly StoredEvent[], batch: Omit<Deliveries, 'through'>): void {
    const fresh = events.filter(({ position }) => position > this.reached);
    for (const event of fresh) this.digest.add(event);
    const last = fresh.at(-1);
    this.sequences = { ...this.sequences, ...batch.sequences };
    // What is sent again after NATS has lost it is on record already.
    if (!last) return;
    this.reached = last.position;
    const ranges = [...(this.unwritten?.ranges ?? [])];
    for (const range of batch.ranges) addRange(ranges, range);
    this.unwritten = { ...batch, through: refOf(last), ranges, sequences: this.sequences };
  }

  async write(): Promise<void> {
    const unwritten = this.unwritten;
    if (!unwritten?.ranges.length) return;
    const digest = this.digest.hex();
    this.unwritten = undefined;
    this.digest = new OrderDigest();
    const head = await lastRecord(this.log);
    // Only an import may have added to the stream. Otherwise another replica has taken over.
    if (head && head.id !== this.lastId && !head.imported) throw new RevisionConflict(DELIVERIES_STREAM);
    const data: Deliveries = head?.id === this.lastId ? { ...unwritten, digest } : unwritten;
    const time = new Date().toISOString();
    const id = eventId('deliveries', head?.hash ?? '', time, data.through.id);
    await this.log.append([
      { events: [seal(DELIVERIES_STREAM, head, { id, type: DELIVERIES, data, meta: { time } })] },
    ]);
    this.lastId = id;
  }
}

/** Extends the destination's last range, if that had the same fate. */
function addRange(ranges: DeliveryRange[], range: DeliveryRange): void {
  const place = ranges.findLastIndex(({ destination }) => destination === range.destination);
  const before = ranges[place];
  if (before && before.skipped === range.skipped) {
    ranges[place] = { ...before, last: range.last, count: before.count + range.count };
  } else {
    ranges.push(range);
  }
}
