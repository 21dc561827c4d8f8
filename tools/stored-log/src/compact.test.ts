import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { verifyLog } from '@kulkutie/archive';
import { compactEventLog, openEventLog, positionBefore, seal, type StoredEvent } from '@kulkutie/event-log';
import { removeFolder, startCli, tempFolder } from '@kulkutie/testing';
import Database from 'better-sqlite3';
import { readStoredLog } from './stored-log';

const folder = tempFolder();
afterAll(() => removeFolder(folder));

const INSERT =
  "INSERT INTO events (stream, revision, id, type, hash, imported, data, meta) VALUES (?, 0, ?, 't', unhex(?), 0, ?, ?)";
const at = (second: number) => Date.UTC(2030, 0, 1, 0, 0, second);
const eventAt = (name: string, time: number) =>
  seal(name, undefined, {
    id: name,
    type: 't',
    data: 'ä'.repeat(300),
    meta: { time: new Date(time).toISOString() },
  });

/** What 0.1.0 stored, and more in its layout. Every third time goes back. */
function oldLog(name: string, more: number): string {
  const file = join(folder, name);
  writeFileSync(file, readStoredLog('0.1.0').sqlite);
  const db = new Database(file).exec('BEGIN');
  const insert = db.prepare(INSERT);
  for (let n = 0; n < more; n++) {
    const { stream, id, hash, data, meta } = eventAt(`more-${n}`, at(n % 3 === 2 ? n - 50 : n));
    insert.run(stream, id, hash, data, meta);
  }
  db.exec('COMMIT').close();
  return file;
}

async function eventsIn(file: string): Promise<StoredEvent[]> {
  const log = await openEventLog(`sqlite:${file}`, { mustExist: true });
  const events = [];
  for await (const batch of log.readAll(undefined, { parts: 'stored' })) events.push(...batch);
  await log.close();
  return events;
}

it('leaves a log of format 1 as it is, when it is only read', async () => {
  const file = oldLog('read', 0);
  const before = readFileSync(file);
  const events = await eventsIn(file);
  expect(events.map(({ recordedAt }) => recordedAt)).toEqual(
    events.map(({ meta }) => Date.parse(JSON.parse(meta).time)),
  );
  expect(readFileSync(file).equals(before)).toBe(true);
});

it('shuts version 0.1.0 out of a log that has been opened for writing, even one that is running', async () => {
  const file = oldLog('shared', 3);
  const old = new Database(file);
  const insert = old.prepare(INSERT);
  const log = await openEventLog(`sqlite:${file}`);
  await log.append([{ events: [eventAt('new', 0)] }]);
  expect((await log.last())?.recordedAt).toBeGreaterThanOrEqual(at(1));
  expect(() => insert.run('x', 'x', '00', '{}', '{}')).toThrow('no column named id');
  expect([
    old.pragma('user_version', { simple: true }),
    old.pragma('integrity_check', { simple: true }),
  ]).toEqual([3, 'ok']);
  expect(await compactEventLog(`sqlite:${file}`)).toMatchObject({ inUse: true });
  expect((await verifyLog(log)).damage).toBeUndefined();
  old.close();
  await log.close();
});

it('compacts to the same events, however often it is killed', async () => {
  const file = oldLog('killed', 4000);
  const [events, size] = [await eventsIn(file), statSync(file).size];
  const count = (db: Database.Database) =>
    db.pragma('user_version', { simple: true }) === 1
      ? -1
      : db.prepare('SELECT count(packed) FROM events').pluck().get();
  for (const packed of [0, 1500, events.length]) {
    const { child, ended } = startCli(['compact', '--log-url', `sqlite:${file}`]);
    const db = new Database(file);
    while (Number(count(db)) < packed && child.exitCode === null) await nextTurn();
    db.close();
    child.kill('SIGKILL');
    await ended;
    expect(JSON.stringify(await eventsIn(file)) === JSON.stringify(events)).toBe(true);
  }
  expect(await compactEventLog(`sqlite:${file}`)).toMatchObject({ packed: 0, inUse: false });
  expect(statSync(file).size).toBeLessThan(size / 3);

  const log = await openEventLog(`sqlite:${file}`);
  for (const time of [at(1000), at(1001), at(3999)]) {
    const before = events[events.findIndex(({ recordedAt }) => recordedAt >= time) - 1]!.position;
    expect([await log.seek?.(time), await positionBefore(log, time)]).toEqual([before, before]);
  }
  await log.close();
}, 120_000);
