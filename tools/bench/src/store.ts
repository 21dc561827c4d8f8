import { join } from 'node:path';
import { type PostgresServer, startPostgres } from '@kulkutie/test-postgres';
import { startPlatform, type TestPlatform } from '@kulkutie/testing';

export const STORES = ['sqlite', 'postgres'] as const;
export type Store = (typeof STORES)[number];

let postgres: PostgresServer | undefined;
let databases = 0;

/** Every log that is started during the work is in this store. */
export async function withStore(store: Store, work: () => Promise<void>): Promise<void> {
  if (store === 'postgres') postgres = await startPostgres();
  try {
    await work();
  } finally {
    await postgres?.stop();
  }
}

/** An empty PostgreSQL database. Undefined with SQLite, whose file goes in a data folder. */
export async function storeUrl(): Promise<string | undefined> {
  const name = `log${databases++}`;
  await postgres?.query(`CREATE DATABASE ${name}`);
  return postgres?.url.replace(/\w+$/, name);
}

export async function startOnStore(): Promise<{ running: TestPlatform; logUrl: string }> {
  const url = await storeUrl();
  const env = { KULKUTIE_SILENCE_SECONDS: '600', ...(url && { KULKUTIE_LOG_URL: url }) };
  const running = await startPlatform({ env });
  return { running, logUrl: url ?? `sqlite:${join(running.dataDir, 'log.sqlite')}` };
}

/** Of the tables and indexes, without the write-ahead log. */
export async function postgresBytes(logUrl: string): Promise<number> {
  return Number(await postgres?.query(`SELECT pg_database_size('${new URL(logUrl).pathname.slice(1)}')`));
}
