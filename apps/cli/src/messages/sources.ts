import { accessSync, constants, createReadStream, statSync } from 'node:fs';
import { codeOf, messageOf, UserError } from '@kulkutie/errors';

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
        for await (const chunk of file === '-' ? process.stdin : createReadStream(file)) {
          read += (chunk as Buffer).length;
          yield chunk as Buffer;
        }
      } catch (error) {
        throw unreadable(file, error);
      }
    },
    progress: () => (size > 0 ? `${Math.floor((100 * read) / size)}%` : `${(read / 1e6).toFixed(0)} MB`),
  };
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
