import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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
  /** From 0.3.0 on: the files of a copy that was archived, and that copy's export as `export.jsonl`. */
  readonly archived: Readonly<Record<string, Buffer>>;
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

export const archiveFolderOf = (release: string): string => join(folderOf(release), 'archived');

export function filesIn(folder: string): Record<string, Buffer> {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))]));
}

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
    archived: filesIn(archiveFolderOf(release)),
    expected: JSON.parse(read(FILES.expected).toString()) as Expected,
  };
}

export function writeStoredLog(
  release: string,
  { sqlite, eventStore, exported, archived, expected }: StoredLog,
): void {
  const write = (file: string, content: Buffer | string): void =>
    writeFileSync(join(folderOf(release), file), content);
  rmSync(folderOf(release), { recursive: true, force: true });
  mkdirSync(archiveFolderOf(release), { recursive: true });
  for (const [name, content] of Object.entries(archived)) write(join('archived', name), content);
  write(FILES.sqlite, gzipSync(sqlite));
  write(FILES.eventStore, gzipSync(eventStore));
  write(FILES.exported, exported);
  write(FILES.expected, `${JSON.stringify(expected, undefined, 1)}\n`);
}
