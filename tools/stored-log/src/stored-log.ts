import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { Kind } from '@kulkutie/kinds';
import { packageFile } from '@kulkutie/settings';

/** A message to send after the stored ones, and the one event that it must lead to. */
export interface Sequel {
  readonly kind: Kind;
  readonly message: object;
  readonly gives: { readonly type: string; readonly data: Record<string, unknown> };
}

export interface Expected {
  readonly seal: string;
  /** By path. */
  readonly answers: Readonly<Record<string, unknown>>;
  readonly sequels: readonly Sequel[];
}

/** One log in each form that a release keeps it in, and what that release made of it. */
export interface StoredLog {
  readonly sqlite: Buffer;
  /** The file of the EventStoreDB stand-in, which holds the adapter's records as they were sent. */
  readonly eventStore: Buffer;
  readonly exported: Buffer;
  readonly expected: Expected;
}

const LOGS = packageFile('tools', 'stored-log', 'logs');
const FILES = {
  sqlite: 'log.sqlite.gz',
  eventStore: 'eventstore.jsonl.gz',
  exported: 'export.jsonl',
  expected: 'expected.snapshot.json',
};

export const folderOf = (release: string): string => join(LOGS, release);

export function storedReleases(): string[] {
  if (!existsSync(LOGS)) return [];
  return readdirSync(LOGS, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? entry.name : [],
  );
}

export function readStoredLog(release: string): StoredLog {
  const read = (file: string): Buffer => readFileSync(join(folderOf(release), file));
  return {
    sqlite: gunzipSync(read(FILES.sqlite)),
    eventStore: gunzipSync(read(FILES.eventStore)),
    exported: read(FILES.exported),
    expected: JSON.parse(read(FILES.expected).toString()) as Expected,
  };
}

export function writeStoredLog(release: string, { sqlite, eventStore, exported, expected }: StoredLog): void {
  const write = (file: string, content: Buffer | string): void =>
    writeFileSync(join(folderOf(release), file), content);
  mkdirSync(folderOf(release), { recursive: true });
  write(FILES.sqlite, gzipSync(sqlite));
  write(FILES.eventStore, gzipSync(eventStore));
  write(FILES.exported, exported);
  write(FILES.expected, `${JSON.stringify(expected, undefined, 1)}\n`);
}
