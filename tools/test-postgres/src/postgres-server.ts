import { type ChildProcess, execFile, spawn, spawnSync, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, chownSync, closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { freePort } from '@kulkutie/nats-server';
import { removeFolder, tempFolder, waitFor } from '@kulkutie/test-basics';
import { findPostgres, IS_ROOT, type PostgresPrograms } from './find-postgres';

const HOST = '127.0.0.1';
const USER = 'kulkutie';
export const POSTGRES_PASSWORD = 'only-for-tests';
/** PostgreSQL refuses to run as root. */
const NOBODY = 65534;

const SETTINGS = `
listen_addresses = '${HOST}'
unix_socket_directories = ''
shared_buffers = 32MB
dynamic_shared_memory_type = mmap
wal_keep_size = 256MB
wal_retrieve_retry_interval = 100ms
jit = off
`;

export const postgresUrl = (addresses: readonly string[]): string =>
  `postgres://${USER}:${POSTGRES_PASSWORD}@${addresses.join()}/postgres`;

/** A real PostgreSQL server, on a free port and in a temporary folder. */
export class PostgresServer {
  readonly data: string;
  readonly output: string;
  private child: ChildProcess | undefined;

  private constructor(
    private readonly programs: PostgresPrograms,
    readonly port: number,
    readonly folder: string,
  ) {
    this.data = join(folder, 'data');
    this.output = join(folder, 'postgres.out');
    if (IS_ROOT) chownSync(this.folder, NOBODY, NOBODY);
  }

  /** It has no data until `initialise` or `copy`. */
  static async create(parent?: string): Promise<PostgresServer> {
    return new PostgresServer(await findPostgres(), await freePort(), tempFolder(parent));
  }

  get address(): string {
    return `${HOST}:${this.port}`;
  }

  get url(): string {
    return postgresUrl([this.address]);
  }

  async initialise(): Promise<void> {
    const passwordFile = join(this.folder, 'password');
    writeFileSync(passwordFile, POSTGRES_PASSWORD);
    if (IS_ROOT) chownSync(passwordFile, NOBODY, NOBODY);
    const login = ['--username', USER, '--pwfile', passwordFile, '--auth', 'scram-sha-256'];
    await this.run('initdb', '-D', this.data, ...login, '--encoding', 'UTF8', '--no-locale', '--no-sync');
    appendFileSync(join(this.data, 'postgresql.conf'), SETTINGS);
  }

  /** Throws its data away, to be a standby of that server at its next start. */
  async copy(primary: PostgresServer): Promise<void> {
    await this.kill();
    removeFolder(this.data);
    const how = ['--checkpoint', 'fast', '--no-sync', '--no-manifest', '--write-recovery-conf'];
    await this.run('pg_basebackup', '-D', this.data, '--dbname', primary.url, ...how);
  }

  async start(): Promise<void> {
    const output = openSync(this.output, 'a');
    const args = ['-D', this.data, '-p', String(this.port)];
    const child = spawn(join(this.programs.bin, 'postgres'), args, {
      ...this.spawnOptions,
      stdio: ['ignore', output, output],
    });
    this.child = child;
    closeSync(output);
    await waitFor(() => child.exitCode !== null || this.query('SELECT 1'), { what: 'PostgreSQL to start' });
    if (child.exitCode !== null) throw new Error(`PostgreSQL ended: ${readFileSync(this.output, 'utf8')}`);
  }

  /** The first value of the answer. */
  async query(sql: string): Promise<unknown> {
    const client = new pg.Client({ connectionString: this.url, ssl: false, connectionTimeoutMillis: 10_000 });
    client.on('error', () => undefined);
    try {
      await client.connect();
      return (await client.query({ text: sql, rowMode: 'array' })).rows?.[0]?.[0];
    } finally {
      await client.end();
    }
  }

  async set(name: string, value: string): Promise<void> {
    await this.query(`ALTER SYSTEM SET ${name} = ${pg.escapeLiteral(value)}`);
    await this.query('SELECT pg_reload_conf()');
  }

  freeze(): void {
    this.child?.kill('SIGSTOP');
    this.signalBackends('SIGSTOP');
  }

  wake(): void {
    this.signalBackends('SIGCONT');
    this.child?.kill('SIGCONT');
  }

  /** A crash. The postmaster alone is spared SIGKILL, so that it frees its shared memory. Signals go before the first `await`. */
  async kill(): Promise<void> {
    const { child } = this;
    if (!child?.kill('SIGSTOP')) return;
    this.signalBackends('SIGKILL');
    this.child = undefined;
    child.kill('SIGQUIT');
    child.kill('SIGCONT');
    await once(child, 'exit');
  }

  /** Ends it, and removes its data. */
  async stop(): Promise<void> {
    await this.kill();
    removeFolder(this.folder);
  }

  /** Each has a process group of its own. The postmaster is stopped meanwhile, so no ID can pass to another process. */
  private signalBackends(signal: NodeJS.Signals): void {
    if (this.child?.exitCode !== null) return;
    const { stdout, error } = spawnSync('pgrep', ['-P', String(this.child.pid)], { encoding: 'utf8' });
    if (error && signal === 'SIGSTOP') throw new Error('freezing PostgreSQL needs pgrep', { cause: error });
    for (const pid of stdout?.match(/\d+/g) ?? []) process.kill(Number(pid), signal);
  }

  private get spawnOptions(): SpawnOptions {
    return {
      cwd: this.folder,
      env: { PATH: process.env.PATH, LC_ALL: 'C', ...this.programs.env },
      ...(IS_ROOT && { uid: NOBODY, gid: NOBODY }),
    };
  }

  private async run(program: string, ...args: string[]): Promise<void> {
    await promisify(execFile)(join(this.programs.bin, program), args, this.spawnOptions);
  }
}

export async function startPostgres(parent?: string): Promise<PostgresServer> {
  const server = await PostgresServer.create(parent);
  await server.initialise();
  await server.start();
  return server;
}
