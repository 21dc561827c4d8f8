import { copyFileSync, createReadStream, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { CHECKPOINT, DELIVERIES, eventId, REJECTED, STUB } from '@kulkutie/contracts';
import { startEsdbStandIn } from '@kulkutie/esdb-stand-in';
import {
  archiveOf,
  type EventLog,
  openEventLog,
  OrderDigest,
  refOf,
  seal,
  type SealedEvent,
} from '@kulkutie/event-log';
import { typeOfKind } from '@kulkutie/kinds';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { hasPostgres, startPostgres } from '@kulkutie/test-postgres';
import { readArchiveFile, rewriteArchiveFile } from './archive-file';
import { archiveLog } from './archive-log';
import { verifyExport } from './export-file';
import { importLog } from './import-log';
import { salvageLog } from './salvage-log';
import { exportText, fileOf, logOf, newLogFile } from './sample-log.fixture';
import { findSeal } from './seal';
import { verifyWithArchive } from './verify-archive';
import { verifyLog } from './verify-log';

const root = tempFolder();
afterAll(() => removeFolder(root));
let folders = 0;
const newFolder = () => join(root, `${folders++}`);
const day = (n: number, hour = 10) => Date.UTC(2025, 0, n, hour);
const NOW = day(30);

/** Five days of January 2025, imported, so that the events keep their times. */
function history(): SealedEvent[] {
  const events: SealedEvent[] = [];
  let order = new OrderDigest();
  const add = (at: number, stream: string, type: string, data: unknown, causedBy?: string) => {
    const head = events.findLast((event) => event.stream === stream);
    const event = {
      id: eventId(events.length),
      type,
      data,
      meta: { time: new Date(at).toISOString(), causedBy },
    };
    events.push({
      ...seal(stream, head, event, { original: Buffer.from(`sent ${events.length}`) }),
      imported: true,
      recordedAt: at,
    });
    order.add(events.at(-1)!);
    return events.at(-1)!;
  };
  const route = (at: number, run: string) => {
    const set = add(at, `routeset-${run}`, typeOfKind('routeset'), {});
    const through = refOf(add(at, `judgement-${run}`, 'judgement', {}, set.id));
    const ranges = [{ destination: 'all', first: refOf(set), last: refOf(set), count: 1 }];
    const digest = order.hex();
    order = new OrderDigest();
    add(at, 'deliveries', DELIVERIES, { through, ranges, digest });
  };
  const notify = (at: number, id: string, version: number, state: string, more = {}) =>
    add(at, `restriction-${id}`, typeOfKind('restriction'), {
      version,
      state,
      change: { latest: true },
      ...more,
    });
  add(0, 'rules', 'rules', {});
  add(day(1), 'stations', typeOfKind('stations'), {});
  add(day(1), 'timetable-2025-01-29-7', typeOfKind('timetable'), {});
  add(day(1), 'rejected-1', REJECTED, {});
  notify(day(1), 'ended', 1, 'SENT');
  notify(day(1), 'in-force', 1, 'SENT');
  notify(day(1), 'ends-later', 1, 'SENT', { endDate: '2025-01-04T12:00:00Z' });
  for (let n = 1; n <= 5; n++) {
    add(day(n), `timetable-2025-01-0${n}-27`, typeOfKind('timetable'), {});
    if (n > 1) route(day(n), `2025-01-0${n - 1}-27`);
    if (n === 2) notify(day(n), 'ended', 2, 'FINISHED');
    route(day(n, 11), `2025-01-0${n}-27`);
  }
  return events;
}

const archive = (log: EventLog, folder: string, before = day(4, 0), more = {}) =>
  archiveLog(log, { folder, before, now: NOW, retentionMillis: 7 * 86_400_000, ...more });
async function rowsOf(log: EventLog) {
  const rows = [];
  for await (const batch of log.readAll(undefined, { parts: 'stored' })) rows.push(...batch);
  return rows;
}
const stubsIn = async (log: EventLog) =>
  (await rowsOf(log)).flatMap(({ type, stream }) => (type === STUB ? [stream] : [])).sort();
const filesIn = (folder: string) =>
  readdirSync(folder).map((name) => ({ name, bytes: () => createReadStream(join(folder, name)) }));
const restore = async (...texts: string[]) => {
  const url = `sqlite:${newLogFile()}`;
  expect(
    (
      await importLog(
        texts.map((text) => fileOf(text, 4096)),
        () => openEventLog(url),
      )
    ).damage,
  ).toBeUndefined();
  return { url, log: await logOf([], url) };
};

const GONE = [
  'deliveries',
  ...['judgement', 'routeset', 'timetable'].flatMap((kind) => [1, 2].map((n) => `${kind}-2025-01-0${n}-27`)),
  'rejected-1',
  'restriction-ended',
].sort();

const stores = [['SQLite', async () => ({ url: `sqlite:${newLogFile()}`, stop() {} })]] as const;
describe.each([...stores, ...((await hasPostgres()) ? ([['PostgreSQL', startPostgres]] as const) : [])])(
  'on %s',
  (_, start) => {
    it('moves days into files, keeps what is needed, and leaves every seal true', async () => {
      const [store, folder, events] = [await start(), newFolder(), history()];
      const log = await openEventLog(store.url);
      try {
        await log.append(events.slice(0, 9).map((event) => ({ events: [event] })));
        const early = (await verifyLog(log)).seal;
        await log.append(events.slice(9).map((event) => ({ events: [event] })));
        const [whole, { seal }] = [await rowsOf(log), await verifyLog(log)];

        const { files, removed } = await archive(log, folder);
        expect(readdirSync(folder)).toEqual([
          '2025-01-01.000000000011.jsonl.br',
          '2025-01-02.000000000019.jsonl.br',
          '2025-01-03.000000000026.jsonl.br',
        ]);
        const filed = [];
        for (const file of files)
          for await (const batch of readArchiveFile(folder, file)) filed.push(...batch);
        expect(filed).toMatchObject(whole.slice(0, 26));
        expect([await stubsIn(log), removed]).toEqual([GONE, 18]);

        expect(await verifyLog(log, { seal })).toMatchObject({ damage: undefined, archived: { absent: 9 } });
        await expect(verifyLog(log, { seal: early })).rejects.toThrow(
          'checks it in 2025-01-01.000000000011.jsonl.br',
        );
        expect(await verifyWithArchive(log, folder, { seal: early })).toEqual({
          seal: (await verifyLog(log)).seal,
        });
        expect(await archive(log, folder)).toMatchObject({ files: [], removed: 0 });

        // The run of the third is over by the next day, and so is the restriction.
        await archive(log, folder, day(6));
        expect(await stubsIn(log)).toEqual(
          expect.arrayContaining(['routeset-2025-01-03-27', 'restriction-ends-later']),
        );
        // Routing finds its place by the last run's judgement.
        expect(await log.read('judgement-2025-01-05-27')).toMatchObject([
          { type: STUB, id: whole.at(-2)!.id },
        ]);
        expect((await verifyWithArchive(log, folder, { seal })).damage).toBeUndefined();
        const copy = await restore(await exportText(log));
        expect(await rowsOf(copy.log)).toMatchObject(await rowsOf(log));
      } finally {
        await log.close();
        await store.stop();
      }
    });
  },
);

it('leaves a log that verifies wherever it is stopped, and finishes when it is repeated', async () => {
  for (let stopAt = 1, stopped = true; stopped; stopAt++) {
    const [log, folder] = [await logOf(history()), newFolder()];
    const { seal } = await verifyLog(log);
    let steps = 0;
    const step = () => {
      if (++steps === stopAt) throw new Error('stopped');
    };
    const failing = Object.assign(Object.create(log), {
      append: (appends) => (step(), log.append(appends)),
      async thin(stubs) {
        for (const stub of stubs) await (step(), log.thin!([stub]));
      },
    });
    stopped = await archive(failing, folder).then(
      () => false,
      () => steps === stopAt,
    );
    expect((await verifyWithArchive(log, folder, { seal })).damage).toBeUndefined();
    await restore(await exportText(log));
    await archive(log, folder);
    expect([await stubsIn(log), readdirSync(folder).length]).toEqual([GONE, 3]);
    expect(await verifyLog(log, { seal })).toMatchObject({
      damage: undefined,
      archived: { kept: expect.any(String) },
    });
    if (!stopped) expect(stopAt).toBe(GONE.length + 3);
  }
});

it('keeps what a service has not read, and what the folder has lost', async () => {
  const [events, folder] = [history(), newFolder()];
  const checkpoint = (head, through) =>
    seal('checkpoint-miku', head, {
      id: through.id,
      type: CHECKPOINT,
      data: { through: refOf(through) },
      meta: { time: '' },
    });
  const live = seal('routeset-2025-01-09-1', undefined, {
    id: 'live',
    type: typeOfKind('routeset'),
    data: {},
    meta: { time: '' },
  });
  const behind = checkpoint(undefined, events[1]);
  const log = await logOf([...events, live, behind]);
  expect(await archive(log, folder)).toMatchObject({ removed: 0, laggard: { name: 'miku' } });
  expect(await archiveOf(log)).toBeUndefined();

  await log.append([{ events: [checkpoint(behind, live)] }]);
  rmSync(join(folder, readdirSync(folder)[0]!));
  const { missing } = await archive(log, folder, day(4, 0), { now: Date.now(), retentionMillis: 0 });
  expect(missing).toMatchObject([{ day: '2025-01-01' }]);
  expect(await stubsIn(log)).toEqual(GONE.filter((stream) => stream.includes('01-02')));
});

it('archives nothing of a damaged log, and replaces no file of another', async () => {
  const [file, folder] = [newLogFile(), newFolder()];
  await archive(await logOf(history()), folder);
  const log = await logOf(history(), `sqlite:${file}`);
  await expect(archive(log, folder)).rejects.toThrow('exists and is not of this log');
  new Database(file).exec('DELETE FROM events WHERE position = 4').close();
  await expect(archive(log, newFolder())).rejects.toThrow('the log is damaged');
  expect(await stubsIn(log)).toEqual([]);
});

describe('an archived log', () => {
  const [original, folder] = [newLogFile(), newFolder()];
  let [before, after] = ['', ''];
  beforeAll(async () => {
    const log = await openEventLog(`sqlite:${original}`);
    await log.append(history().map((event) => ({ events: [event] })));
    before = await exportText(log);
    await archive(log, folder);
    after = await exportText(log);
    await log.close();
  });
  function copy(sql = '') {
    const file = newLogFile();
    copyFileSync(original, file);
    new Database(file).exec(sql).close();
    return logOf([], `sqlite:${file}`);
  }

  it.each([
    ['a kept event is removed', "DELETE FROM events WHERE stream = 'restriction-in-force'"],
    ['a stub is removed', "DELETE FROM events WHERE stream = 'restriction-ended'"],
    ['a kept event is passed off as a stub', `UPDATE events SET type = '${STUB}' WHERE stream = 'stations'`],
    ['a kept event is moved in time', "UPDATE events SET behind = 5 WHERE stream = 'stations'"],
    ['the first event after the archive is removed', 'DELETE FROM events WHERE position = 27'],
    ['a later event is passed off as a stub', `UPDATE events SET type = '${STUB}' WHERE position = 27`],
    ['the record of the archiving is removed', "DELETE FROM events WHERE stream = 'archive'"],
  ])('is damaged if %s', async (_, sql) => {
    expect((await verifyLog(await copy(sql))).damage).toBeDefined();
  });

  it('finds a file that is missing, cut short or changed, and takes one that is rewritten alike', async () => {
    const log = await copy();
    const file = (await archiveOf(log))!.files[1]!;
    const [path, bytes] = [join(folder, file.name), readFileSync(join(folder, file.name))];
    const damage = async () => (await verifyWithArchive(log, folder)).damage;
    await rewriteArchiveFile(folder, file, (event) => event);
    expect(readFileSync(path).equals(bytes)).toBe(true);
    await rewriteArchiveFile(folder, file, (event) =>
      event.number === 13 ? { ...event, data: '1' } : event,
    );
    expect(await damage()).toMatchObject({
      code: 'changed',
      event: { number: 13 },
      message: expect.stringContaining(file.name),
    });
    writeFileSync(path, bytes.subarray(0, -20));
    expect(await damage()).toMatchObject({ code: 'unreadable' });
    writeFileSync(path, Buffer.from(bytes).fill(255, 0, 40));
    expect(await damage()).toMatchObject({ code: 'unreadable' });
    rmSync(path);
    await expect(damage()).rejects.toThrow(`lacks ${file.name}`);
    writeFileSync(path, bytes);
  });

  it('is backed up by increments, on top of an export from before or after the archiving', async () => {
    const log = await copy();
    await log.append([
      { events: [seal('new', undefined, { id: 'new', type: 't', data: 1, meta: { time: '' } })] },
    ]);
    for (const base of [before, after]) {
      const increment = await exportText(log, { after: findSeal(base) });
      await restore(base, increment);
      const restored = await restore(base);
      expect(await importLog(fileOf(increment), () => openEventLog(restored.url))).toMatchObject({
        damage: undefined,
        seal: findSeal(increment),
      });
      expect((await archiveOf(restored.log))?.events).toBe(base === after ? 26 : undefined);
      await archive(restored.log, folder);
      expect([await stubsIn(restored.log), (await verifyWithArchive(restored.log, folder)).damage]).toEqual([
        GONE,
        undefined,
      ]);
    }
    const inFirstFile = findSeal((await archiveOf(log))!.files[0]!.seal);
    await expect(exportText(log, { after: inFirstFile })).rejects.toThrow('take a whole export');
    expect((await verifyExport(fileOf(after.replace(/^.*in-force.*\n/m, '')))).damage).toBeDefined();
  });

  it('is made whole again from its files, even in EventStoreDB, where archiving then removes nothing', async () => {
    const [log, server] = [await copy(), await startEsdbStandIn()];
    const open = () => openEventLog(server.url);
    const whole = await open();
    try {
      await expect(importLog(fileOf(after), open)).rejects.toThrow('Import the archive files');
      const rest = await exportText(log, { after: findSeal((await archiveOf(log))!.files.at(-1)!.seal) });
      expect(await importLog([...filesIn(folder), fileOf(rest)], open)).toMatchObject({
        damage: undefined,
        added: 42,
      });
      const other = newFolder();
      await archive(whole, other, day(5, 0)).then((result) =>
        expect(result).toMatchObject({ files: [{ first: 27 }], removed: 0 }),
      );
      for (const name of readdirSync(folder)) copyFileSync(join(folder, name), join(other, name));
      expect(await verifyWithArchive(whole, other)).toMatchObject({
        seal: { events: 43 },
        damage: undefined,
      });
    } finally {
      await whole.close();
      await server.stop();
    }
  });

  it.each([
    ['', []],
    ['DELETE FROM events WHERE position IN (2, 28)', [{ stream: 'routeset-2025-01-03-27' }]],
  ])('is salvaged (%s)', async (sql, lost) => {
    const log = await copy(sql);
    let text = '';
    const write = async (parts) => {
      for await (const part of parts) text += part;
    };
    expect(await salvageLog(async () => log, write)).toMatchObject({ damage: undefined, lost });
    const restored = await restore(text);
    expect(await stubsIn(restored.log)).toEqual(GONE);
    if (!sql) expect(findSeal(text)).toEqual(findSeal(after));
  });

  it('makes a check that it overtakes begin again, and not cry damage', async () => {
    const log = await logOf(history());
    const overtaken = Object.assign(Object.create(log), {
      async *readAll(...args) {
        await archive(log, newFolder());
        yield* log.readAll(...args);
      },
    });
    await expect(verifyLog(overtaken)).rejects.toThrow('archived the log meanwhile');
  });
});
