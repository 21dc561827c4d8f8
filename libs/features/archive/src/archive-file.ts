import { createReadStream, existsSync } from 'node:fs';
import { join } from 'node:path';
import type { ArchiveFile } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import { charactersOf, positionOf, type StoredEvent } from '@kulkutie/event-log';
import { BadLine } from './export-format';
import { ExportReader } from './export-reader';
import { sealText } from './seal';

const BATCH = { events: 500, characters: 1_000_000 };

/** An archive file is not the one that the log has recorded. */
export class DamagedArchive extends UserError {}

/** For a sentence: `a`, or `the 3 files from a to c`. */
export function namesOf(files: readonly ArchiveFile[]): string {
  const names = files.map(({ name }) => name);
  return names.length <= 3
    ? names.join(', ')
    : `the ${names.length} files from ${names[0]} to ${names.at(-1)}`;
}

export function requireFiles(folder: string, files: readonly ArchiveFile[]): void {
  const missing = files.filter(({ name }) => !existsSync(join(folder, name)));
  if (missing.length > 0) throw new UserError(`the archive in ${folder} lacks ${namesOf(missing)}`);
}

/** A file's events as they were stored, with their numbers and positions. Only `verify` checks their hashes. */
export async function* readArchiveFile(folder: string, file: ArchiveFile): AsyncIterable<StoredEvent[]> {
  requireFiles(folder, [file]);
  const name = join(folder, file.name);
  const reader = new ExportReader({ name, bytes: () => createReadStream(name) });
  const batch: StoredEvent[] = [];
  let [number, characters] = [file.first, 0];
  try {
    for await (const entry of reader.entries()) {
      if ('digest' in entry && (sealText(entry) !== file.seal || number !== file.last + 1))
        throw new BadLine('ends other events than those that the log has archived under this name');
      if (!('stream' in entry)) continue;
      batch.push({
        ...entry,
        recordedAt: entry.recordedAt ?? 0,
        position: positionOf(number),
        number: number++,
      });
      characters += charactersOf(entry);
      if (batch.length < BATCH.events && characters < BATCH.characters) continue;
      characters = 0;
      yield batch.splice(0);
    }
  } catch (error) {
    throw error instanceof BadLine ? new DamagedArchive(`${name}, ${reader.place} ${error.message}`) : error;
  }
  if (batch.length > 0) yield batch;
}
