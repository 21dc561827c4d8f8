import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream, existsSync, renameSync, rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { constants, createBrotliCompress } from 'node:zlib';
import type { ArchiveFile } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import { charactersOf, positionOf, type StoredEvent } from '@kulkutie/event-log';
import { namesOf } from './archived-part';
import { BadLine, eventLine, headerLine, sealLine } from './export-format';
import { ExportReader } from './export-reader';
import { PARTIAL } from './partial-files';
import { findSeal, type Seal, sealText, TimesDigest } from './seal';

// An archive file is an export: an increment on the file before it.

const BATCH = { events: 500, characters: 1_000_000 };
/** Brotli's usual window of 16 MB would often miss a train's previous version. A higher quality saves little more. */
const BROTLI = {
  [constants.BROTLI_PARAM_QUALITY]: 7,
  [constants.BROTLI_PARAM_LARGE_WINDOW]: 1,
  [constants.BROTLI_PARAM_LGWIN]: 26,
  [constants.BROTLI_PARAM_SIZE_HINT]: 2 ** 30,
};

/** An archive file is not the one that the log has recorded. */
export class DamagedArchive extends UserError {}

export function missingIn<File extends Pick<ArchiveFile, 'name'>>(
  folder: string,
  files: readonly File[],
): File[] {
  return files.filter(({ name }) => !existsSync(join(folder, name)));
}

export function requireFiles(folder: string, files: readonly ArchiveFile[]): void {
  const missing = missingIn(folder, files);
  if (missing.length > 0) throw new UserError(`the archive in ${folder} lacks ${namesOf(missing)}`);
}

/** A file's events as they were stored, with their numbers and positions. Only `verify` checks their hashes. */
export async function* readArchiveFile(folder: string, file: ArchiveFile): AsyncIterable<StoredEvent[]> {
  requireFiles(folder, [file]);
  const name = join(folder, file.name);
  const reader = new ExportReader({ name, bytes: () => createReadStream(name) });
  const times = new TimesDigest();
  const batch: StoredEvent[] = [];
  let [number, characters] = [file.first, 0];
  try {
    for await (const entry of reader.entries()) {
      if (
        'digest' in entry &&
        (sealText(entry) !== file.seal || number !== file.last + 1 || entry.times !== times.hex())
      )
        throw new BadLine('ends other events than those that the log has archived under this name');
      if (!('stream' in entry)) continue;
      times.add(entry);
      batch.push({
        ...entry,
        imported: 'wasImported' in entry ? true : undefined,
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

/** A file that is on the disk and has been read back, but does not have its name yet. */
export interface Draft {
  readonly path: string;
  readonly file: ArchiveFile;
}

/** `describe` is asked once the events have all been written. */
export async function draftFile(
  folder: string,
  after: Seal | undefined,
  events: AsyncIterable<StoredEvent>,
  describe: () => ArchiveFile,
): Promise<Draft> {
  const name = `${randomUUID()}.br${PARTIAL}`;
  const lineOf = (event: StoredEvent): string => eventLine({ ...event, number: undefined }, event.imported);
  const [written, read, times] = [createHash('sha256'), createHash('sha256'), new TimesDigest()];
  async function* text(): AsyncIterable<string> {
    let lines = headerLine(after);
    for await (const event of events) {
      const line = lineOf(event);
      times.add(event);
      written.update(line);
      if ((lines += line).length < BATCH.characters) continue;
      yield lines;
      lines = '';
    }
    yield lines + sealLine(findSeal(describe().seal) as Seal, times.hex());
  }
  const path = join(folder, name);
  try {
    await pipeline(
      text(),
      createBrotliCompress({ params: BROTLI }),
      createWriteStream(path, { flush: true }),
    );
    const file = describe();
    for await (const batch of readArchiveFile(folder, { ...file, name }))
      for (const event of batch) read.update(lineOf(event));
    if (read.digest('hex') === written.digest('hex')) return { path, file };
    throw new DamagedArchive(`${file.name} did not read back from ${folder} as it was written`);
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  }
}

/** Gives drafts their names, durably. It replaces only a file of the same events. */
export async function nameDrafts(folder: string, drafts: readonly Draft[]): Promise<void> {
  for (const { file } of drafts.filter(({ file }) => existsSync(join(folder, file.name)))) {
    try {
      for await (const _ of readArchiveFile(folder, file));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      throw new UserError(
        `${join(folder, file.name)} exists and is not of this log; give each log a folder of its own`,
      );
    }
  }
  for (const { path, file } of drafts) renameSync(path, join(folder, file.name));
  const handle = await open(folder);
  await handle.sync().finally(() => handle.close());
}

/** For an erasure, which leaves every hash and the seal as they are. The file is replaced whole or not at all. */
export async function rewriteArchiveFile(
  folder: string,
  file: ArchiveFile,
  change: (event: StoredEvent) => StoredEvent,
): Promise<void> {
  requireFiles(folder, [file]);
  const name = join(folder, file.name);
  let after: Seal | undefined;
  for await (const header of new ExportReader({ name, bytes: () => createReadStream(name) }).entries()) {
    if ('after' in header) after = header.after;
    break;
  }
  async function* changed(): AsyncIterable<StoredEvent> {
    for await (const batch of readArchiveFile(folder, file)) yield* batch.map(change);
  }
  await nameDrafts(folder, [await draftFile(folder, after, changed(), () => file)]);
}
