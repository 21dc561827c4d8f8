import { randomBytes } from 'node:crypto';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { jest } from '@jest/globals';
import Database from 'better-sqlite3';
import { chain, gather, withoutPositions } from '../chains.fixture';
import { openEventLog } from '../open-event-log';
import { CommitNotifier } from './commit-notifier';
import { openLogFile } from './log-file';
import { SqliteLog } from './sqlite-log';

const folder = mkdtempSync(join(tmpdir(), 'kulkutie-sqlite-'));
const never = new AbortController().signal;
let count = 0;
let file: string;
const open = (mustExist = false) => openEventLog(`sqlite:${file}`, { mustExist });

beforeEach(() => (file = join(folder, `${count++}.sqlite`)));
afterEach(() => jest.useRealTimers());
afterAll(() => rmSync(folder, { recursive: true }));

it('syncs each commit to a write-ahead log', async () => {
  const db = await openLogFile(file, false);
  expect([db.pragma('journal_mode'), db.pragma('synchronous')]).toEqual([
    [{ journal_mode: 'wal' }],
    [{ synchronous: 2 }],
  ]);
  db.close();
});

it('creates no log that must exist', async () => {
  await expect(open(true)).rejects.toThrow(`there is no event log at ${file}`);
  expect(existsSync(file)).toBe(false);
});

it.each([
  [
    'a newer format',
    'PRAGMA user_version = 4',
    'has format 4, and this version reads up to 3; upgrade Kulkutie',
  ],
  ["another program's database", 'PRAGMA application_id = 0', 'is a SQLite file, but not an event log'],
])('refuses %s', async (_name, change, message) => {
  await (await open()).close();
  new Database(file).exec(change).close();
  await expect(open()).rejects.toThrow(message);
});

it('refuses a file that is no database', async () => {
  writeFileSync(file, 'stream;revision\n'.repeat(50));
  await expect(open()).rejects.toThrow(/^cannot open the event log .*file is not a database/);
});

it('waits for the lock with the event loop free', async () => {
  const log = await open();
  const rival = new Database(file).exec('BEGIN IMMEDIATE');
  const appending = log.append([{ events: chain('a', 1) }]);
  await nextTurn();
  expect(await log.read('a')).toEqual([]);
  rival.exec('COMMIT').close();
  await appending;
  expect(await log.read('a')).toHaveLength(1);
  await log.close();
});

it('holds no read open between batches', async () => {
  const log = await open();
  await log.append([{ events: chain('a', 600) }]);
  await log.readAll()[Symbol.asyncIterator]().next();
  const rival = new Database(file, { timeout: 0 });
  expect(rival.pragma('wal_checkpoint(TRUNCATE)')).toEqual([{ busy: 0, log: 0, checkpointed: 0 }]);
  rival.close();
  await log.close();
});

it("wakes a follower by another connection's bell, with no timer", async () => {
  const [reader, writer] = [await open(), await open()];
  jest.useFakeTimers({ doNotFake: ['setImmediate', 'nextTick', 'performance'] });
  const following = gather(reader.follow(undefined, never), 1);
  await nextTurn();
  await writer.append([{ events: chain('a', 1) }]);
  expect(await following).toHaveLength(1);
  await Promise.all([reader.close(), writer.close()]);
});

it('finds a commit whose bell never rang', async () => {
  const reader = await open();
  const writer = new SqliteLog(await openLogFile(file, true), new CommitNotifier(join(folder, 'no', 'bell')));
  const following = gather(reader.follow(undefined, never), 1);
  await nextTurn();
  await writer.append([{ events: chain('a', 1) }]);
  expect(await following).toHaveLength(1);
  await Promise.all([reader.close(), writer.close()]);
});

it('fails whole on a full disk, and takes the same append once there is room', async () => {
  const db = await openLogFile(file, false);
  const log = new SqliteLog(db, new CommitNotifier(`${file}-bell`));
  const events = chain('a', 50, randomBytes(3000).toString('base64'));
  await log.append([{ events: events.slice(0, 1) }]);
  db.pragma('max_page_count = 10');
  await expect(log.append([{ events }])).rejects.toMatchObject({ code: 'SQLITE_FULL' });
  expect(await log.read('a')).toHaveLength(1);
  db.pragma('max_page_count = 1000');
  await log.append([{ events }]);
  expect(withoutPositions(await log.read('a'))).toEqual(events);
  await log.close();
});
