import type { InputKind } from '@kulkutie/basics';
import type { EventMeta, Receipt } from '@kulkutie/contracts';
import { type SealedEvent, type StreamHead, unpackBytes } from '@kulkutie/event-log';
import { comparableTimetable, keyOf } from '@kulkutie/kinds';

export interface Entry {
  readonly id: string;
  readonly revision: number;
  readonly receipt: Receipt | undefined;
  /** Left out for route sets, whose key alone shows equality. */
  readonly data?: string;
}

/** Roughly what an entry takes in memory, beside its data. */
const ENTRY_BYTES = 400;

/** What validation remembers of one stream: its head, and its events by the key that duplicates share. */
export class StreamIndex {
  head: StreamHead;
  bytes = ENTRY_BYTES;
  private readonly entries = new Map<string, Entry[]>();

  constructor(
    readonly kind: InputKind,
    readonly stream: string,
  ) {}

  /** Oldest first. */
  under(keys: readonly string[]): Entry[] {
    return keys.flatMap((key) => this.entries.get(key) ?? []);
  }

  addStored(event: SealedEvent): void {
    const { origin } = JSON.parse(event.meta) as EventMeta;
    const data =
      this.kind === 'timetable'
        ? comparableTimetable(event.data, () => origin && unpackBytes(origin.bytes))
        : event.data;
    this.add({ ...event, data }, keyOf(this.kind, data), origin?.receipt);
  }

  add({ id, revision, hash, data }: SealedEvent, key: string, receipt: Receipt | undefined): void {
    const entry = { id, revision, receipt, data: this.kind === 'routeset' ? undefined : data };
    const sameKey = this.entries.get(key);
    if (sameKey) sameKey.push(entry);
    else this.entries.set(key, [entry]);
    this.head = { revision, hash };
    this.bytes += ENTRY_BYTES + (entry.data?.length ?? 0);
  }
}
