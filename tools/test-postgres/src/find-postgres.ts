import { chmodSync, existsSync, lstatSync, mkdirSync, readdirSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { messageOf } from '@kulkutie/errors';
import { cachedDebianPackage, cacheFolder } from '@kulkutie/nats-server';

export interface PostgresPrograms {
  readonly bin: string;
  /** What they need in their environment. */
  readonly env?: NodeJS.ProcessEnv;
}

export const IS_ROOT = process.getuid?.() === 0;

const within = (folder: string): string[] =>
  existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : [];

const hasServer = (bin: string): boolean =>
  ['postgres', 'initdb', 'pg_basebackup'].every((name) => existsSync(join(bin, name)));

const debianBins = (root: string): string[] =>
  within(join(root, 'usr/lib/postgresql'))
    .reverse()
    .map((version) => join(version, 'bin'));

function installed(): PostgresPrograms | undefined {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, 'postgres'))
    .filter((program) => existsSync(program))
    .map((program) => dirname(realpathSync(program)));
  const bin = [...debianBins('/'), ...onPath].find(hasServer);
  return bin === undefined ? undefined : { bin };
}

/** Root runs the server as another user, who cannot see into root's home. */
function readableCache(): string {
  if (!IS_ROOT) return cacheFolder();
  const folder = join(tmpdir(), 'kulkutie-programs');
  mkdirSync(folder, { recursive: true });
  if (lstatSync(folder).uid !== 0) throw new Error(`${folder} belongs to another user`);
  chmodSync(folder, 0o755);
  return folder;
}

/** The distribution's packages, unpacked once into the cache. Needs no root. */
export async function fetchPostgres(cache = readableCache()): Promise<PostgresPrograms> {
  const { root, env } = await cachedDebianPackage('postgresql', cache);
  const bin = debianBins(root).find(hasServer);
  if (bin === undefined) throw new Error(`${root} holds no PostgreSQL server; delete it`);
  return { bin, env };
}

/** A real server's programs: those that `KULKUTIE_TEST_POSTGRES` names, this machine's, or fetched ones. */
export async function findPostgres(): Promise<PostgresPrograms> {
  const named = process.env.KULKUTIE_TEST_POSTGRES;
  if (named && !hasServer(named))
    throw new Error(`KULKUTIE_TEST_POSTGRES: ${named} holds no PostgreSQL server`);
  try {
    return named ? { bin: named } : (installed() ?? (await fetchPostgres()));
  } catch (error) {
    throw new Error(
      `PostgreSQL was not found, and could not be fetched (${messageOf(error).trim().split('\n').at(-1)}). ` +
        'Install it, or name its bin folder in KULKUTIE_TEST_POSTGRES',
      { cause: error },
    );
  }
}

/** Whether tests can have a server. If not it says why, and in CI it throws. */
export async function hasPostgres(): Promise<boolean> {
  try {
    await findPostgres();
    return true;
  } catch (error) {
    if (process.env.CI || process.env.KULKUTIE_TEST_POSTGRES) throw error;
    console.warn(`Skipping the tests on PostgreSQL. ${messageOf(error)}`);
    return false;
  }
}
