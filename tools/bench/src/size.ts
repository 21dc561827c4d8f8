import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import Database from 'better-sqlite3';
import { jetStreams } from '@kulkutie/contracts';
import { figure, printTable, sum } from './figures';
import { NationalMix, ROUNDS } from './national-mix';
import type { Platform } from './platform';
import { type Scenario, trainsAt } from './scenario';

const VERSIONS_A_DAY = 100_000;
const ROUNDS_AT_ONCE = 10;
/** How many days each store keeps. */
const DAYS = { 'The event log': 365, 'Read models and caches': 365, 'Destinations, for 7 days': 7 };

type Bytes = Record<keyof typeof DAYS, number>;

/** Of a database, the pages in use, wherever they are between the file and its write-ahead log. */
function bytesIn(file: string): number {
  if (/-(wal|shm)$/.test(file)) return 0;
  if (!file.endsWith('.sqlite')) return statSync(file).size;
  const db = new Database(file, { readonly: true });
  const value = (name: string): number => db.pragma(name, { simple: true }) as number;
  const bytes = (value('page_count') - value('freelist_count')) * value('page_size');
  db.close();
  return bytes;
}

/** Stops the platform, as a cache may be locked while it runs. */
async function bytesOf({ running, postgres }: Platform): Promise<Bytes> {
  const { dataDir, nc } = running;
  const streams = await (await jetstreamManager(nc)).streams.list().next();
  await running.halt();
  const others = readdirSync(dataDir, { recursive: true, encoding: 'utf8' }).filter(
    (path) => !/^(nats|log\.sqlite)/.test(path),
  );
  return {
    'The event log': postgres
      ? Number(
          await postgres.query("SELECT pg_database_size(current_database()) - pg_database_size('template1')"),
        )
      : bytesIn(join(dataDir, 'log.sqlite')),
    'Read models and caches': sum(others.map((path) => bytesIn(join(dataDir, path)))),
    'Destinations, for 7 days': sum(
      streams
        .filter(({ config }) => config.name.startsWith(jetStreams.out('')))
        .map(({ state }) => state.bytes),
    ),
  };
}

export const size: Scenario = async (platform, scale) => {
  const trains = trainsAt(scale);
  const mix = new NationalMix(trains);
  let megabytes = 0;
  const sampler = setInterval(() => (megabytes = Math.max(megabytes, platform.megabytes)), 500);
  try {
    await platform.serve(mix.plans());
    for (let done = ROUNDS_AT_ONCE; done <= ROUNDS; done += ROUNDS_AT_ONCE) {
      const payloads = mix.next(ROUNDS_AT_ONCE);
      await platform.measure('size', () => platform.serve(payloads), done === ROUNDS);
    }
  } finally {
    clearInterval(sampler);
  }
  const bytes = await bytesOf(platform);
  printTable(
    ['Memory of all processes', 'PSS'],
    [['At its highest under full load', figure(megabytes, 'MB')]],
  );

  const stores = (Object.keys(DAYS) as (keyof Bytes)[]).map((name) => {
    const each = bytes[name] / (ROUNDS * trains.length);
    return { name, each, gigabytes: (each * VERSIONS_A_DAY * DAYS[name]) / 1e9 };
  });
  printTable(
    ['Disk', 'For a version and its routes', 'For a national year'],
    [
      ...stores.map(({ name, each, gigabytes }) => [
        name,
        figure(each / 1000, 'kB'),
        figure(gigabytes, 'GB'),
      ]),
      ['Together', '', figure(sum(stores.map(({ gigabytes }) => gigabytes)), 'GB')],
    ],
  );
  return [{ name: 'memory, MB', value: megabytes, atMost: 800 }];
};
