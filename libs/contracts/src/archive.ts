/** `Archived`, in the stream `archive`. It is logged once its files have been read back, and before anything is removed. */
export const ARCHIVED = 'kulkutie.archived.v1';
/** `Thinned`, in the stream `archive`. The removal that the `Archived` before it began is finished. */
export const THINNED = 'kulkutie.thinned.v1';
/** `Stub`. It takes the place of the last event that was removed from a stream, and has that one's ID and hash. */
export const STUB = 'kulkutie.stub.v1';

export const ARCHIVE_STREAM = 'archive';

/** Consecutive events that were recorded on one Helsinki day. An event's number is its place in the whole log, from 1. */
export interface ArchiveFile {
  readonly name: string;
  readonly day: string;
  /** The earliest and the latest time of recording. */
  readonly from: string;
  readonly to: string;
  readonly first: number;
  readonly last: number;
  /** Of the log up to `last`. */
  readonly seal: string;
  /** How many events of each type it holds. */
  readonly types: Readonly<Record<string, number>>;
}

export interface Archived {
  /** The new ones, in order. */
  readonly files: readonly ArchiveFile[];
  /** How many events are in these files and all earlier ones. */
  readonly events: number;
  /** What the seal needs to go on from there. */
  readonly sealer: unknown;
  /** Who archived. */
  readonly by?: string;
  /** What the evidence tree needs. */
  readonly tree?: unknown;
  /** The first stub that is made. A log in which it is not one, such as one restored from older backups, has lost nothing to this. */
  readonly firstStub?: { readonly stream: string; readonly revision: number };
}

export interface Thinned {
  /** The revision of its `Archived`. */
  readonly of: number;
  /** Sums up the archived events that stay in the log, and the stubs. */
  readonly kept: string;
}

export interface Stub {
  /** Of the event that it stands for. */
  readonly type: string;
  /** The number of the stream's first event. */
  readonly first: number;
  /** Of a notification, the one that was in force. */
  readonly version?: number;
  /** Of a notification, when its last version ceased to be in force, in milliseconds since 1970. */
  readonly ends?: number;
}
