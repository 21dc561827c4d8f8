import { createReadStream, createWriteStream, existsSync, rmSync, statSync } from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline as pipe, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip, gzipSync } from 'node:zlib';
import { checkHeader, type Findings, PARTIAL, removeAbandoned, savedLines } from '@kulkutie/archive';
import { UserError } from '@kulkutie/errors';

export function isPiped(path: string): boolean {
  return path === '-' || path === '/dev/stdout';
}

/** An earlier backup of the same name stays until the new one is whole, intact and on the disk. */
export async function withOutputFile<T extends Findings>(
  path: string,
  work: (write: (text: AsyncIterable<string>) => Promise<void>) => Promise<T>,
): Promise<T> {
  if (isPiped(path)) return work((text) => pipeline(text, process.stdout, { end: false }));
  await refuseOtherFile(path);
  removeAbandoned(dirname(path));
  const partial = path + PARTIAL;
  process.once('exit', () => rmSync(partial, { force: true }));
  process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143));
  const findings = await work((text) =>
    pipeline(path.endsWith('.gz') ? gzipped(text) : text, createWriteStream(partial, { flush: true })),
  );
  await rename(partial, findings.damage ? `${path}.damaged` : path);
  const folder = await open(dirname(path));
  await folder.sync().finally(() => folder.close());
  return findings;
}

/** The last line is stored as it is, in a gzip member of its own, where `sealOf` finds it. */
async function* gzipped(text: AsyncIterable<string>): AsyncIterable<Buffer> {
  let last = '';
  async function* allButLast(): AsyncIterable<string> {
    for await (const part of text) {
      yield last;
      last = part;
    }
  }
  yield* pipe(Readable.from(allButLast()), createGzip(), () => undefined);
  yield gzipSync(last, { level: 0 });
}

async function refuseOtherFile(path: string): Promise<void> {
  if (!existsSync(dirname(path))) throw new UserError(`there is no folder ${dirname(path)}`);
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing || (existing.isFile() && existing.size === 0)) return;
  try {
    if (existing.isFile()) {
      for await (const line of savedLines(createReadStream(path))) return void checkHeader(line, path);
    }
  } catch {
    // Refused below.
  }
  throw new UserError(
    `${path} exists and is not an earlier export, so it is not replaced; give another name`,
  );
}

/** For a file that is no stand-in for an earlier backup. */
export function refuseExisting(path: string, what: string): void {
  if (!isPiped(path) && statSync(path, { throwIfNoEntry: false })?.size)
    throw new UserError(`${path} exists, and ${what} replaces nothing; give a new name`);
}
