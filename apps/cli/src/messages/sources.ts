import { accessSync, constants, createReadStream, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf, UserError } from '@kulkutie/errors';

const LULL_MILLIS = 100;
const GAP_MILLIS = 5;

/** A file, or standard input. */
export interface Source {
  readonly name: string;
  chunks(): AsyncIterable<Uint8Array>;
  /** How much has been read, as a percentage where the size is known. */
  progress(): string;
}

/** Every file is tried first, so that a mistyped name stops the command before anything is sent. */
export function sourcesOf(files: readonly string[]): Source[] {
  if (files.length === 0 && process.stdin.isTTY) {
    throw new UserError('name the files to read, or pipe messages to standard input');
  }
  return (files.length > 0 ? files : ['-']).map(sourceOf);
}

export function sourceOf(file: string): Source {
  const size = file === '-' ? 0 : sizeOf(file);
  let read = 0;
  return {
    name: file === '-' ? 'stdin' : file,
    async *chunks() {
      try {
        const stream = file === '-' ? process.stdin : createReadStream(file);
        for await (const chunk of size > 0 ? (stream as AsyncIterable<Buffer>) : withLulls(stream)) {
          read += chunk.length;
          yield chunk;
        }
      } catch (error) {
        throw unreadable(file, error);
      }
    },
    progress: () => (size > 0 ? `${Math.floor((100 * read) / size)}%` : `${(read / 1e6).toFixed(0)} MB`),
  };
}

/** An empty chunk says that a pipe has been waited for long enough, so that a live feed's messages do not wait for more. */
async function* withLulls(pipe: Readable): AsyncIterable<Buffer> {
  const chunks: AsyncIterator<Buffer, undefined> = pipe[Symbol.asyncIterator]();
  // From the first chunk that is held, as a steady feed is never quiet for long. A piped file has no gaps at all.
  let lull: Promise<undefined> | undefined;
  try {
    for (;;) {
      const next = chunks.next();
      if (lull && !(await Promise.race([next, lull.then(() => sleep(GAP_MILLIS, undefined))]))) {
        lull = undefined;
        yield Buffer.alloc(0);
      }
      const { value } = await next;
      if (!value) return;
      lull ??= sleep(LULL_MILLIS, undefined);
      yield value;
    }
  } finally {
    pipe.destroy();
  }
}

function sizeOf(file: string): number {
  try {
    accessSync(file, constants.R_OK);
    const stats = statSync(file);
    if (stats.isDirectory()) throw new Error('it is a folder');
    return stats.size;
  } catch (error) {
    throw unreadable(file, error);
  }
}

function unreadable(file: string, error: unknown): UserError {
  const missing = codeOf(error) === 'ENOENT';
  return new UserError(`cannot read ${file}: ${missing ? 'there is no such file' : messageOf(error)}`);
}
