import type { PlainNetwork } from '@kulkutie/settings';
import type { AttachmentName } from '@kulkutie/contracts';
import { messageOf, UserError } from '@kulkutie/errors';

/** A place in one log. Opaque, except that positions sort as text in log order. */
export type Position = string;

/** Each is a salt and its content. The body holds their digests, so one can be removed and leave the hash true. */
export type Attachments = { readonly [Name in AttachmentName]?: Buffer };

/** An event as it is stored: a body and its attachments. `data` and `meta` are JSON text, kept exactly, because the hash covers them. */
export interface SealedEvent {
  /** Any text up to 200 characters that does not start with `$`. */
  readonly stream: string;
  /** From 0, with no gaps. */
  readonly revision: number;
  readonly id: string;
  readonly type: string;
  readonly data: string;
  readonly meta: string;
  readonly hash: string;
  readonly attachments?: Attachments;
  /** The hash of the event that this one was chained to. An append checks it, and does not store it. */
  readonly previous?: string;
  /** It came by `import`, so it is history and is never announced. Not covered by the hash. */
  readonly imported?: true;
  /** A store heeds it only on an imported event, which keeps the time from its first log. */
  readonly recordedAt?: number;
  /** Its place in an archived log, from 1. A store that can `thin` puts it there, whatever is missing before it. */
  readonly number?: number;
}

export type EventText = Pick<SealedEvent, 'id' | 'data' | 'meta'>;

/** An event as a read gives it, which depends on the `Parts` that were asked for. */
export interface StoredEvent extends SealedEvent {
  readonly position: Position;
  /** The bytes that were received. They also come unasked where `data` holds only part of the message. */
  readonly original?: Buffer;
  /**
   * When the store committed it, in milliseconds since 1970. Not covered by the hash, as replicas write the same bytes.
   * It never goes back in log order, except among events that were stored without one, which have their `meta.time`.
   */
  readonly recordedAt: number;
}

/** Consecutive events of one stream. The first one's revision is the revision that the stream must expect next. */
export interface Append {
  readonly events: readonly SealedEvent[];
  /** Appends in one lane are stored in order. One with no lane is ordered against all the others. */
  readonly lane?: string;
}

/**
 * How much of each event to read. `body`, `text` and `original` have today's shape, whatever format stored them.
 * - `none`: where it is and its type, with `id`, `data` and `meta` empty
 * - `body`: no attachment, so `data` and `meta` may lack their free text
 * - `text`, the default: with the free text in its place
 * - `original`: that, and `original`
 * - `hashed`: the stored body, exactly as its hash covers it
 * - `stored`: that, and `attachments`. Only such an event may be appended again
 */
export type Parts = 'none' | 'body' | 'text' | 'original' | 'hashed' | 'stored';

export interface Reading {
  /** Other types are not unpacked, and are left out unless they end a batch. */
  readonly types?: readonly string[];
  readonly parts?: Parts;
}

export interface ReadOptions extends Pick<Reading, 'parts'> {
  /** The first revision to read. By default the start, or the end when reading backwards. */
  readonly from?: number;
  readonly backwards?: boolean;
  readonly limit?: number;
}

export interface EventLog {
  /**
   * Resolves once everything is durable. Each append is atomic up to about a megabyte; the call is not.
   * After a failure each lane has stored some first part of its appends. Repeating an append is harmless.
   * @throws RevisionConflict if a stream holds an event with another hash at that revision, or not its `previous` before it.
   */
  append(appends: readonly Append[]): Promise<void>;
  /**
   * An unknown stream is empty.
   * @throws UnreadableStream if the store knows that part of it to be damaged.
   */
  read(stream: string, options?: ReadOptions): Promise<StoredEvent[]>;
  /** Everything after a position, or from the start, in batches of bounded size. Ends at the end of the log. */
  readAll(after?: Position, reading?: Reading): AsyncIterable<StoredEvent[]>;
  /** As `readAll`, but waits for more, across dropped connections, until the signal ends it. */
  follow(after: Position | undefined, signal: AbortSignal, reading?: Reading): AsyncIterable<StoredEvent[]>;
  /** The newest event, if there is any. */
  last(parts?: Parts): Promise<StoredEvent | undefined>;
  /** Only where the store numbers its events with no gaps: whether one is missing between two neighbours. */
  hasGap?(earlier: Position | undefined, later: Position): boolean;
  /** Only where the store can tell without reading them: how many events follow a position. */
  countAfter?(position: Position | undefined): Promise<number>;
  /** Only where the store can search by time: a late position up to which all was recorded before it. Use `positionBefore`. */
  seek?(time: number): Promise<Position | undefined>;
  /**
   * Only where the store numbers its events and can rewrite them. Each stub replaces the event that has its revision and
   * hash, and the stream's earlier events are removed, in one transaction. Positions stay. Repeating it is harmless.
   */
  thin?(stubs: readonly SealedEvent[]): Promise<void>;
  /** Gives the room that `thin` has freed back to the disk, as far as that holds nobody up. */
  shrink?(): Promise<Shrinking>;
  /** Removes these events' attachments and, where the store has `scrub`, puts these bodies in place of theirs. */
  erase(remains: readonly SealedEvent[]): Promise<void>;
  /**
   * Only where the store can rewrite an event: clears the room that `erase` has freed, and names what it could not.
   * `hasOldRows` tells that some of the events were stored by an earlier version.
   */
  scrub?(hasOldRows: boolean): Promise<string | undefined>;
  close(): Promise<void>;
}

export interface Shrinking {
  readonly bytesBefore: number;
  readonly bytesAfter: number;
  /** Others have the log open, so the freed room stays in it, for new events. */
  readonly inUse: boolean;
}

/** The most that `data` and `meta` may take together, with their free text. It fits a NATS payload and an EventStoreDB append. */
export const MAX_EVENT_BYTES = 1_040_000;

/** A NATS payload. */
export const MAX_ORIGINAL_BYTES = 1024 * 1024;

/** How events are laid out in a store and in an export. Every later version reads every earlier format. */
export const LOG_FORMAT = 3;

export interface OpenOptions {
  /** Refuse to create a log in SQLite or PostgreSQL, and leave one of an earlier format as it is. */
  readonly mustExist?: boolean;
  /** Where PostgreSQL may be reached without checked TLS. By default, on loopback alone. */
  readonly network?: PlainNetwork;
  /** Hears of damage to a SQLite file. With it, `readAll` and `follow` pass over what cannot be read, and do not throw. */
  readonly onDamage?: (damage: LogDamage) => void;
}

/** A part of the store that cannot be read. */
export interface LogDamage {
  /** Which part, and the store's own words. */
  readonly message: string;
  /** The events that are passed over, where they are known. It may read a whole index, so it is not for a service. */
  lostEvents?(): Pick<SealedEvent, 'stream' | 'revision'>[];
}

/** Trying again does not help, and other streams may be whole. */
export class UnreadableStream extends Error {
  constructor(
    readonly stream: string,
    cause: unknown,
  ) {
    super(`the stream ${stream} of the event log cannot be read: ${messageOf(cause)}`, { cause });
  }
}

/** The same call may well succeed later. */
export class LogUnreachable extends UserError {}

export class RevisionConflict extends Error {
  constructor(readonly stream: string) {
    super(`another writer has appended to the stream ${stream}`);
  }
}
