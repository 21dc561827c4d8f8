import { type EventMeta, type Origin, type Receipt, isRepair, STUB, type Stub } from '@kulkutie/contracts';
import { type SealedEvent, type StoredEvent, type StreamHead } from '@kulkutie/event-log';
import {
  checkItem,
  decodePayload,
  DuplicateIndex,
  type EarlierEvent,
  type FindEarlier,
  type InputKind,
  inputDefinitionOf,
  isInputKind,
  kindOfType,
} from '@kulkutie/kinds';

/** Roughly what an entry takes in memory, beside its data. */
const ENTRY_BYTES = 450;

/** What validation remembers of one stream: its head, and its events as duplicate rules ask for them. */
export class StreamIndex {
  head: StreamHead;
  bytes = ENTRY_BYTES;
  /** The current version as JSON, only while the log may not have it yet. */
  uncommitted: string | undefined;
  /** The stream's earlier events are in the archive. */
  archived: (Stub & { readonly id: string }) | undefined;
  /** By event ID. */
  readonly revisions = new Map<string, number>();
  private readonly entries = new DuplicateIndex<EarlierEvent & { key: string; receipt?: Receipt }>();
  private newest: Receipt | undefined;

  constructor(readonly stream: string) {}

  readonly find: FindEarlier = (key, atMost) => this.entries.find(key, atMost);

  /** Things as they stood when an item came. Undefined if nothing that came after it has been logged. */
  asOf(now: Arrival): FindEarlier | undefined {
    if (!this.newest || isAfter(now, this.newest)) return undefined;
    return (key, atMost) =>
      this.entries.find(key, atMost, ({ receipt }) => !receipt || !isAfter(receipt, now));
  }

  addStored(event: StoredEvent): void {
    if (event.type === STUB) {
      this.archived = { ...(JSON.parse(event.data) as Stub), id: event.id };
      this.head = { revision: event.revision, hash: event.hash };
      return;
    }
    const kind = kindOfType(event.type) ?? '';
    if (!isInputKind(kind))
      throw new Error(`the stream ${this.stream} holds an event of the type ${event.type}`);
    const { origin, erased, attachments } = JSON.parse(event.meta) as EventMeta;
    const data = (event.original && checkedAgain(kind, event.original)) || event.data;
    // With its text in place, an event's meta names no attachments.
    this.add(kind, { ...event, data }, origin, Boolean(erased ?? attachments?.text));
  }

  add(
    kind: InputKind,
    { id, revision, hash, data: json }: SealedEvent,
    origin: Pick<Origin, 'sender' | 'receipt'> | undefined,
    erased = false,
  ): void {
    const sender = origin?.sender;
    const receipt = origin && { ...origin.receipt, sender };
    const { key, version, data, alias } = inputDefinitionOf(kind).duplicates.indexEntry(json);
    if (isRepair(sender)) this.entries.dropFrom(key, version);
    if (receipt && !(this.newest && isAfter(this.newest, receipt))) this.newest = receipt;
    this.entries.add({ id, sender, receipt, key, version, data, erased });
    if (alias) this.entries.add({ id, sender, receipt, version, ...alias });
    if (this.find('')?.id === id) this.uncommitted = json;
    this.revisions.set(id, revision);
    this.head = { revision, hash };
    this.bytes += ENTRY_BYTES * (alias ? 2 : 1) + data.length;
  }
}

function checkedAgain(kind: InputKind, original: Buffer): string | undefined {
  const [item] = decodePayload(kind, original);
  const context = { sender: '', receivedAt: 0, stations: new Map(), elements: new Map() };
  const checked = item && checkItem(kind, item, context);
  return checked?.ok ? JSON.stringify(checked.value.data) : undefined;
}

type Arrival = Receipt & { readonly sender?: string };

/** Time can step back, and sequences start again in a new queue, so within one sender's queue both must agree. */
export function isAfter(one: Arrival, other: Arrival): boolean {
  if (one.sender !== other.sender) return one.at > other.at;
  if (one.at < other.at) return false;
  return (
    one.sequence > other.sequence ||
    (one.sequence === other.sequence && one.at === other.at && one.index > other.index)
  );
}
