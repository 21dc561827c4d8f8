import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import Database from 'better-sqlite3';
import { DELIVERIES_STREAM, type Deliveries } from '@kulkutie/contracts';
import { openEventLog, type SealedEvent, seal, unseal } from '@kulkutie/event-log';
import { sharedData } from '@kulkutie/test-basics';
import { waitFor } from '@kulkutie/testing';
import { Platform, rateOf } from './contenders';
import { heading, report } from './figures';
import { postgresBytes } from './store';

const A_DAY = { routeSets: 300_000, versions: 100_000, deliveryRecords: 8640 };
const RETENTION_DAYS = 7;
const COPIES = 1000;

interface Bytes {
  readonly log: number;
  readonly models: number;
  readonly nats: number;
}

/** The pages in use, wherever they are between the file and its write-ahead log. */
function sqliteBytes(file: string): number {
  const db = new Database(file, { readonly: true });
  const value = (name: string): number => db.pragma(name, { simple: true }) as number;
  const bytes = (value('page_count') - value('freelist_count')) * value('page_size');
  db.close();
  return bytes;
}

async function bytesOf({ running, logUrl, nats }: Platform): Promise<Bytes> {
  const folder = join(running.dataDir, 'read-models');
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.sqlite'),
  );
  const streams = await (await jetstreamManager(nats)).streams.list().next();
  return {
    log: logUrl.startsWith('sqlite:')
      ? sqliteBytes(logUrl.slice('sqlite:'.length))
      : await postgresBytes(logUrl),
    models: Math.max(...files.map((name) => sqliteBytes(join(folder, name)))),
    nats: streams.reduce((sum, { state }) => sum + state.bytes, 0),
  };
}

/** What the work adds, for each of the things that it says it made. */
async function growthBy(platform: Platform, work: () => Promise<number>): Promise<Bytes & { count: number }> {
  const before = await bytesOf(platform);
  const count = await work();
  const after = await bytesOf(platform);
  const each = (part: keyof Bytes): number => (after[part] - before[part]) / count;
  return { log: each('log'), models: each('models'), nats: each('nats'), count };
}

/** National traffic makes a record every ten seconds, which is too slow to wait for. So a real one is copied. */
async function copyDeliveryRecord(platform: Platform): Promise<number> {
  const log = await openEventLog(platform.logUrl, { mustExist: true });
  try {
    const last = async (): Promise<SealedEvent> =>
      (await log.read(DELIVERIES_STREAM, { backwards: true, limit: 1 }))[0] as SealedEvent;
    // The first record also has what was left of the traffic before.
    for (let round = 0; round < 2; round++) {
      const { id } = await last();
      await rateOf(platform, Math.round(A_DAY.routeSets / A_DAY.deliveryRecords));
      await waitFor(async () => (await last()).id !== id, { what: 'a delivery record' });
    }
    await platform.running.halt();
    let head = await last();
    const record = unseal<Deliveries>(head);
    const copy = (): SealedEvent => (head = seal(DELIVERIES_STREAM, head, { ...record, id: randomUUID() }));
    await log.append([{ events: Array.from({ length: COPIES }, copy) }]);
  } finally {
    await log.close();
  }
  await platform.running.start();
  await rateOf(platform, 1);
  return COPIES;
}

async function sendSnapshots(platform: Platform, folder: string): Promise<number> {
  const files = readdirSync(folder).sort();
  let accepted = 0;
  for (const file of files) {
    const trains = JSON.parse(readFileSync(join(folder, file), 'utf8')) as object[];
    for (let first = 0; first < trains.length; first += 10) {
      const verdicts = await platform.running.send('timetable', trains.slice(first, first + 10));
      accepted += verdicts.filter(({ status }) => status === 'accepted').length;
    }
  }
  await rateOf(platform, 1);
  return accepted;
}

export async function measureStorage(scale: number): Promise<void> {
  const platform = await Platform.start(Math.ceil(400 * scale));
  try {
    const count = platform.workload.routesADay - 200;
    await rateOf(platform, 1);
    const route = await growthBy(platform, () => rateOf(platform, count).then(() => count));
    const record = await growthBy(platform, () => copyDeliveryRecord(platform));
    const records = ((record.log + record.models) * A_DAY.deliveryRecords) / A_DAY.routeSets;
    const routeSet = route.log + route.models + records;
    heading(`Bytes for each of ${count} route sets, with its judgement and its share of track changes`);
    report('event log', route.log);
    report('read models', route.models);
    report('delivery records at the national rate, in both', records);
    report('together', routeSet, '', { atMost: 2000 });
    report('JetStream', route.nats);

    const folder = sharedData('live-trains');
    if (!existsSync(folder))
      return console.log(`  A year's storage needs Digitraffic's snapshots in ${folder}.`);
    const version = await growthBy(platform, () => sendSnapshots(platform, folder));
    heading(`Real snapshots, with ${version.count} timetable versions`);
    report('event log', (version.log * version.count) / 1e6, 'MB');
    report('read models', (version.models * version.count) / 1e6, 'MB');
    report('together', ((version.log + version.models) * version.count) / 1e6, 'MB', { atMost: 8 });

    heading(`A year, at ${A_DAY.routeSets} route sets and ${A_DAY.versions} timetable versions a day`);
    const parts = {
      'route sets, judgements, track changes and delivery records': 365 * A_DAY.routeSets * routeSet,
      'timetable versions': 365 * A_DAY.versions * (version.log + version.models),
      [`JetStream, which keeps ${RETENTION_DAYS} days`]:
        RETENTION_DAYS * (A_DAY.routeSets * route.nats + A_DAY.versions * version.nats),
    };
    for (const [name, bytes] of Object.entries(parts)) report(name, bytes / 1e9, 'GB');
    report('together', Object.values(parts).reduce((sum, bytes) => sum + bytes) / 1e9, 'GB');
  } finally {
    await platform.running.stop();
  }
}
