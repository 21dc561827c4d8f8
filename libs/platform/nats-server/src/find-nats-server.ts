import { execFile } from 'node:child_process';
import { chmodSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf, UserError } from '@kulkutie/errors';
import { cacheFolder } from './cache-folder';
import { unpackDebianNats } from './debian-package';
import { unpackRelease } from './makers-release';
import { isSupportedNats, NatsTooOld, OLDEST_NATS } from './supported-version';

export interface NatsServerProgram {
  readonly path: string;
  readonly version: string;
}

export interface Source {
  readonly name: string;
  /** Gets the program into an empty folder, and returns its path. */
  readonly unpack: (folder: string) => Promise<string>;
}

export interface Search {
  /** The user's own choice, in place of a search. */
  readonly named?: string;
  readonly say?: (progress: string) => void;
  readonly folders?: readonly string[];
  readonly cache?: string;
  readonly sources?: readonly Source[];
}

const PROGRAM = process.platform === 'win32' ? 'nats-server.exe' : 'nats-server';
const SOURCES: readonly Source[] = [
  { name: "the makers' release", unpack: unpackRelease },
  { name: "Debian's package", unpack: unpackDebianNats },
];

async function usable(path: string): Promise<NatsServerProgram> {
  const { stdout } = await promisify(execFile)(path, ['--version'], { timeout: 20_000 });
  const version = /nats-server: v(\d+\.\d+\.\d+)/.exec(stdout)?.[1];
  if (version === undefined) throw new Error('it does not answer as nats-server');
  if (!isSupportedNats(version)) throw new NatsTooOld('it', version);
  return { path, version };
}

/** Each process unpacks in a folder of its own and renames, so that none can see half a file. */
async function fetchInto(cache: string, source: Source): Promise<NatsServerProgram> {
  const draft = mkdtempSync(join(cache, 'unpacking-'));
  try {
    const unpacked = await source.unpack(draft);
    chmodSync(unpacked, 0o755);
    const { version } = await usable(unpacked);
    renameSync(unpacked, join(cache, PROGRAM));
    return { path: join(cache, PROGRAM), version };
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** A nats-server on this machine, or else one fetched into the user's cache. Needs no root. */
export async function findNatsServer(search: Search = {}): Promise<NatsServerProgram> {
  const { named, say, sources = SOURCES } = search;
  if (named !== undefined) {
    return usable(named).catch((error: unknown) => {
      throw new UserError(`--nats-server ${named} cannot be used: ${messageOf(error)}`);
    });
  }
  // Debian installs it in /usr/sbin, which is not on an ordinary user's PATH.
  const folders = search.folders ?? [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  const failures: string[] = [];
  const tryFolder = (folder: string): Promise<NatsServerProgram | undefined> =>
    usable(join(folder, PROGRAM)).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') failures.push(`${join(folder, PROGRAM)}: ${error.message}`);
      return undefined;
    });
  for (const folder of folders.filter(Boolean)) {
    const found = await tryFolder(folder);
    if (found) return found;
  }

  const cache = search.cache ?? cacheFolder();
  const cached = await tryFolder(cache);
  if (cached) return cached;
  for (const source of sources) {
    say?.(`fetching nats-server from ${source.name} into ${cache}`);
    try {
      return await fetchInto(cache, source);
    } catch (error) {
      failures.push(`${source.name}: ${messageOf(error).trim().split('\n').at(-1)}`);
    }
  }
  throw new UserError(
    [
      'nats-server was not found, and could not be fetched.',
      ...failures.map((failure) => `  ${failure}`),
      `Install nats-server ${OLDEST_NATS} or later (https://nats.io/download, or brew install nats-server),`,
      'or set KULKUTIE_NATS_URL to a NATS that has JetStream.',
    ].join('\n'),
  );
}
