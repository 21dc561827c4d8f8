import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { appendFileSync, existsSync, readFileSync, truncateSync } from 'node:fs';

/** Bodies are base64. */
export interface ProposedRecord {
  readonly id: string;
  readonly type: string;
  readonly contentType: string;
  readonly data: string;
  readonly metadata: string;
  /** Milliseconds since 1970, given as it is written. */
  readonly created?: number;
}

export interface LogRecord extends ProposedRecord {
  readonly stream: string;
  readonly revision: number;
  /** Both the commit and the prepare position, as for every write outside an explicit transaction. */
  readonly position: bigint;
}

/** A client that holds positions in JavaScript numbers goes wrong from the first event. */
const FIRST_POSITION = 2n ** 53n + 1n;
const TOMBSTONE = '$streamDeleted';
const APPENDS_PER_SYSTEM_EVENT = 7;

/** The transaction log: in memory, and in a file of one append a line. */
export class Store extends EventEmitter<{ appended: [] }> {
  readonly all: LogRecord[] = [];
  /** Milliseconds, as on a new leader whose clock differs. */
  clockError = 0;
  private readonly streams = new Map<string, LogRecord[]>();
  private nextPosition = FIRST_POSITION;
  private appends = 0;

  constructor(private readonly file?: string) {
    super();
    this.setMaxListeners(0);
    this.addSystemEvent('$user-admin', '$UserCreated');
    if (file && existsSync(file)) this.load(file);
  }

  stream(name: string): readonly LogRecord[] {
    return this.streams.get(name) ?? [];
  }

  /** False for a wrong expected revision. Follows the server's IndexWriter.CheckCommit: a repeat is told by its IDs alone. */
  append(stream: string, expected: number, records: readonly ProposedRecord[]): boolean {
    const held = this.stream(stream);
    if (expected > held.length - 1) return false;
    if (expected < held.length - 1) {
      return records.length > 0 && records.every(({ id }, index) => held[expected + 1 + index]?.id === id);
    }
    records = records.map((record) => ({ ...record, created: Date.now() + this.clockError }));
    if (this.file) appendFileSync(this.file, `${JSON.stringify([stream, records])}\n`);
    this.commit(stream, records);
    this.emit('appended');
    return true;
  }

  /** As the server before a scavenge: the stream is not found, and `$all` still has its records. */
  delete(stream: string): void {
    this.streams.delete(stream);
  }

  /** For good. `$all` keeps its records until a scavenge. */
  tombstone(stream: string): void {
    const record = {
      id: randomUUID(),
      type: TOMBSTONE,
      contentType: 'application/json',
      data: '',
      metadata: '',
    };
    this.append(stream, this.stream(stream).length - 1, [record]);
  }

  isTombstoned(stream: string): boolean {
    return this.stream(stream).at(-1)?.type === TOMBSTONE;
  }

  /** The index in `all` of the record at a position, or -1. */
  indexAt(position: bigint): number {
    let [low, high] = [0, this.all.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.all[middle]?.position ?? position) < position) low = middle + 1;
      else high = middle;
    }
    return this.all[low]?.position === position ? low : -1;
  }

  private load(file: string): void {
    const bytes = readFileSync(file);
    let start = 0;
    for (let end; (end = bytes.indexOf('\n', start)) >= 0; start = end + 1) {
      this.commit(...(JSON.parse(bytes.toString('utf8', start, end)) as [string, ProposedRecord[]]));
    }
    // What follows the last line end was cut short by a kill, and never acknowledged.
    truncateSync(file, start);
  }

  private commit(stream: string, records: readonly ProposedRecord[]): void {
    for (const record of records) this.add(stream, record);
    if (++this.appends % APPENDS_PER_SYSTEM_EVENT === 0)
      this.addSystemEvent('$stats-127.0.0.1', '$statsCollected');
  }

  private addSystemEvent(stream: string, type: string): void {
    this.add(stream, {
      id: randomUUID(),
      type,
      contentType: 'application/json',
      data: btoa('{}'),
      metadata: '',
    });
  }

  private add(stream: string, proposed: ProposedRecord): void {
    const held = this.streams.get(stream) ?? [];
    this.streams.set(stream, held);
    const record = { ...proposed, stream, revision: held.length, position: this.nextPosition };
    this.nextPosition += BigInt(101 + record.data.length + record.metadata.length);
    held.push(record);
    this.all.push(record);
  }
}
