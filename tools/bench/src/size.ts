import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import Database from 'better-sqlite3';
import { archiveLog } from '@kulkutie/archive';
import { DAY_MS } from '@kulkutie/basics';
import { jetStreams } from '@kulkutie/contracts';
import { openLogOf } from '@kulkutie/event-log';
import { peaksForArchive } from '@kulkutie/evidence';
import { openSharedModels } from '@kulkutie/read-models';
import { readSettings } from '@kulkutie/settings';
import { figure, printTable, sum } from './figures';
import { NationalMix, newVersions, ROUNDS, UNEVEN } from './national-mix';
import type { Platform } from './platform';
import type { Scenario } from './scenario';

const VERSIONS_A_DAY = 100_000;
const ROUNDS_AT_ONCE = 10;
/** The daily archiving leaves up to a day more than it is asked to keep. */
const KEPT_DAYS = 91;
const DESTINATION_DAYS = 7;
/** A run at full speed lacks the records that go by the clock: routing's every 10 seconds, and two checkpoints a minute. */
const CLOCK_RECORDS_A_DAY = 8640 + 2 * 1440;
/** For each, in the log and the read models together. It is counted for the archive too, where it takes less. */
const CLOCK_RECORD_BYTES = 1000;

interface Row {
  readonly name: string;
  readonly each: string;
  gigabytes: number;
}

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

const bytesUnder = (folder: string, isCounted: (path: string) => boolean = () => true): number =>
  sum(
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter(isCounted)
      .map((path) => bytesIn(join(folder, path))),
  );

async function bytesOf({
  running: { dataDir },
  postgres,
}: Platform): Promise<{ log: number; models: number }> {
  const database = "SELECT pg_database_size(current_database()) - pg_database_size('template1')";
  return {
    log: postgres ? Number(await postgres.query(database)) : bytesIn(join(dataDir, 'log.sqlite')),
    models: bytesUnder(dataDir, (path) => !/^(nats|log\.sqlite|archive)/.test(path)),
  };
}

/** As `kulkutie archive` would, once all the runs are long over. */
async function archiveAll({ running, postgres }: Platform, folder: string): Promise<void> {
  const settings = readSettings({ KULKUTIE_DATA: running.dataDir, KULKUTIE_LOG_URL: postgres?.url });
  const log = await openLogOf(settings);
  const now = Date.now() + KEPT_DAYS * DAY_MS;
  const tree = (events: number): Promise<unknown> => peaksForArchive(settings, log, events);
  const { laggard } = await archiveLog(log, { folder, before: now, now, retentionMillis: 0, tree });
  if (laggard) throw new Error(`${laggard.name} has not read the whole log`);
  (await openSharedModels(settings, log))?.close();
  await postgres?.query('VACUUM FULL kulkutie.events');
  await log.close();
}

export const size: Scenario = async (platform, scale) => {
  const trains = newVersions().filter((_, nth) => Math.floor((nth + 1) * scale) > Math.floor(nth * scale));
  const mix = new NationalMix(trains, Date.now(), UNEVEN);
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
  printTable(
    ['Memory of all processes', 'PSS'],
    [['At its highest under full load', figure(megabytes, 'MB')]],
  );

  const { dataDir, nc } = platform.running;
  const streams = await (await jetstreamManager(nc)).streams.list().next();
  const outs = streams.filter(({ config }) => config.name.startsWith(jetStreams.out('')));
  // A cache may be locked while the platform runs.
  await platform.running.halt();
  const kept = await bytesOf(platform);
  await archiveAll(platform, join(dataDir, 'archive'));
  const left = await bytesOf(platform);

  const versions = ROUNDS * trains.length;
  const row = (name: string, bytes: number, days: number): Row => ({
    name,
    each: figure(bytes / versions / 1000, 'kB'),
    gigabytes: ((bytes / versions) * VERSIONS_A_DAY * days) / 1e9,
  });
  const clockGigabytes = (CLOCK_RECORDS_A_DAY * CLOCK_RECORD_BYTES) / 1e9;
  const stores = [
    row(`The event log, for ${KEPT_DAYS} days`, kept.log, KEPT_DAYS),
    row(`Read models, for ${KEPT_DAYS} days`, kept.models, KEPT_DAYS),
    row(
      `Destinations, for ${DESTINATION_DAYS} days`,
      sum(outs.map(({ state }) => state.bytes)),
      DESTINATION_DAYS,
    ),
    { name: 'Records that go by the clock, estimated', each: '', gigabytes: clockGigabytes * KEPT_DAYS },
    row('What a year of archived events leaves behind', left.log + left.models, 365),
  ];
  const together = { name: 'The installation', each: '', gigabytes: sum(stores.map((one) => one.gigabytes)) };
  const archive = row('The archive, for a year', bytesUnder(join(dataDir, 'archive')), 365);
  archive.gigabytes += clockGigabytes * 365;
  printTable(
    ['Disk', 'For a version and its routes', 'For all of Finland'],
    [...stores, together, archive].map(({ name, each, gigabytes }) => [name, each, figure(gigabytes, 'GB')]),
  );
  return [
    { name: 'memory, MB', value: megabytes, atMost: 800 },
    { name: 'a national installation that keeps 90 days, GB', value: together.gigabytes, atMost: 100 },
    { name: "a national year's archive, GB", value: archive.gigabytes, atMost: 60 },
  ];
};
