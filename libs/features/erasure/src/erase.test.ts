import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { jest } from '@jest/globals';
import Database from 'better-sqlite3';
import {
  archiveLog,
  exportLog,
  importLog,
  PARTIAL,
  readArchiveFile,
  salvageLog,
  verifyLog,
  verifyWithArchive,
} from '@kulkutie/archive';
import { subjects } from '@kulkutie/contracts';
import { itemsOf } from '@kulkutie/decoder';
import { startEsdbStandIn } from '@kulkutie/esdb-stand-in';
import { ERASURE, erasedEntry, erasuresIn, openLogOf, seal, unseal } from '@kulkutie/event-log';
import {
  checkPack,
  makePack,
  openSigningKey,
  packAsHtml,
  packText,
  peaksForArchive,
} from '@kulkutie/evidence';
import { PLACING_SENDER } from '@kulkutie/kinds';
import { openReadModels, withArchive } from '@kulkutie/read-models';
import { decideAgain } from '@kulkutie/replay';
import { packageFile, readSettings } from '@kulkutie/settings';
import { filesHolding, removeFolder, tempFolder } from '@kulkutie/test-basics';
import { hasPostgres, startPostgres } from '@kulkutie/test-postgres';
import { UnitOfWork, Validator } from '@kulkutie/validator';
import { erase } from './erase';
import { finishInFiles } from './in-archive';

const ID = '1.2.246.586.7.1.1001';
const PHONE = '040 765 4321';
const example = (name) => JSON.parse(readFileSync(packageFile('examples', name), 'utf8'));
const work = (more = {}) => ({
  ...example('tampere-track-work.json'),
  description: `Call ${PHONE}`,
  ...more,
});
const stored = (release, file) => readFileSync(packageFile('tools', 'stored-log', 'logs', release, file));
const fileOf = (text) => ({
  name: 'backup',
  bytes: async function* () {
    yield Buffer.from(text);
  },
});

const endings: (() => unknown)[] = [];
afterEach(async () => {
  for (const end of endings.splice(0).reverse()) await end();
});

/** A data folder with a log, and no NATS. */
async function open({ url = '', sqlite = undefined as Buffer | undefined } = {}) {
  const data = tempFolder();
  if (sqlite) writeFileSync(join(data, 'log.sqlite'), sqlite);
  const settings = readSettings({ KULKUTIE_DATA: data, KULKUTIE_LOG_URL: url });
  const log = await openLogOf(settings);
  endings.push(
    () => removeFolder(data),
    () => log.close(),
  );
  const withModels = async (use) => {
    const models = await openReadModels(settings, log);
    return Promise.resolve(use(models)).finally(() => models.close());
  };
  const places = { settings, log, connect: async () => undefined };
  const validator = new Validator(await UnitOfWork.open(log), {}, 0, async () => payload);
  let [sequence, payload] = [0, Buffer.alloc(0)];
  const events = async () => {
    const all = [];
    for await (const batch of log.readAll(undefined, { parts: 'stored' })) all.push(...batch);
    return all;
  };
  return {
    data,
    log,
    places,
    events,
    key: () => openSigningKey(settings),
    erase: (subject, archive?) =>
      erase(
        { ...places, settings: { ...settings, archive } },
        { subject, author: 'maija@ops1', reason: 'Request 114' },
      ),
    pack: (subject, archive?) =>
      withModels((models) =>
        withArchive({ log, models }, archive, (read) =>
          makePack(
            { settings: { ...settings, archive }, log: read.log, whole: log, view: read.models.view() },
            subject,
          ),
        ),
      ),
    async send(kind, message, change = (item) => item) {
      payload = Buffer.from(typeof message === 'string' ? message : JSON.stringify(message));
      const items = itemsOf({
        subject: subjects.in(kind, 'ruma'),
        data: payload,
        sequence: ++sequence,
        at: Date.now(),
      });
      return (await validator.validate(items.map(change))).map(({ verdict }) => verdict);
    },
    /** The IDs of the events in which any form of reading shows the text. */
    async holding(text) {
      const ids = new Set();
      for (const parts of ['hashed', 'original'] as const)
        for await (const batch of log.readAll(undefined, { parts }))
          for (const one of batch)
            if (`${one.data}${one.meta}${one.original}`.includes(text)) ids.add(one.id);
      return [...ids];
    },
    async exported() {
      let text = '';
      const { damage } = await exportLog(log, async (lines) => {
        for await (const line of lines) text += line;
      });
      expect(damage).toBeUndefined();
      return text;
    },
    replay: () =>
      withModels(async (models) => {
        const differences = [];
        const period = { from: 0, to: Date.parse('2100-01-01') };
        const decided = await decideAgain(log, models, {
          period,
          onDifference: (one) => void differences.push(one),
        });
        return { decided, differences };
      }),
  };
}

const stores: [string, () => Promise<{ url: string; stop(): unknown }>][] = [
  ['SQLite', async () => ({ url: '', stop() {} })],
  ['the EventStoreDB stand-in', () => startEsdbStandIn()],
];
if (await hasPostgres()) stores.push(['PostgreSQL', () => startPostgres()]);
else it.skip('erases on PostgreSQL (there is no server)', () => {});

it.each(stores)(
  'erases a notification wherever the log has it, and keeps the proofs, on %s',
  async (name, start) => {
    const store = await start();
    endings.push(() => store.stop());
    const one = await open({ url: store.url });
    const other = work({ id: 'RT7', description: 'Call 050 111' });
    await one.send('trackwork', [work(), work({ version: 2, contact: PHONE, [PHONE]: 1 }), other]);
    await one.send('trackwork', work({ version: 2, state: 'PASSIVE' }));
    await one.send('trackwork', work({ version: 3, state: PHONE }));
    await one.send('trackwork', JSON.stringify(work()).slice(0, -9));
    await one.send('routeset', work());
    await one.send('trackwork', [
      ...Array(name === 'SQLite' ? 110 : 0).fill({ id: 'RT7' }),
      work({ state: 0 }),
    ]);
    expect(await one.holding(PHONE)).toHaveLength(7);
    const { seal } = await verifyLog(one.log);
    const oldPack = await one.pack({ notification: ID });
    const blobs = await blobsOf(name, store, one, await one.holding(PHONE));
    if (blobs) expect(await blobs.found()).not.toEqual([]);

    expect(await one.erase({ notification: ID })).toMatchObject({ events: 7, left: [] });
    expect(await one.holding(PHONE)).toEqual([]);
    expect(await one.holding('050 111')).toHaveLength(1);
    if (blobs) expect(await blobs.found()).toEqual([]);
    expect((await verifyLog(one.log, { seal })).damage).toBeUndefined();
    expect(checkPack(packText(oldPack), one.key()).fault).toBeUndefined();
    const pack = await one.pack({ notification: ID });
    expect(checkPack(packText(pack), one.key()).fault).toBeUndefined();
    expect(pack.checkpoint.split('\n')[0]).toBe(oldPack.checkpoint.split('\n')[0]);
    expect(packText(pack)).not.toContain(PHONE);
    expect(packAsHtml(pack)).toContain(
      'maija@ops1 erased the free text and originals of 7 events of RT1001: Request 114',
    );

    const again = [
      work(),
      work({ version: 2, contact: PHONE }),
      work({ version: 2, state: 'PASSIVE' }),
      work({ state: 1 }),
    ];
    const verdicts = await one.send('trackwork', again);
    expect(verdicts.map(({ status }) => status)).toEqual(['duplicate', 'duplicate', 'rejected', 'rejected']);
    expect(verdicts[2].errors[0].message).toContain('with other content (state)');
    expect(await one.holding(PHONE)).toEqual([]);
    // These rejections have no attachments, as an earlier version's events had none.
    expect(await one.erase({ notification: ID })).toMatchObject({ left: [] });
    expect(await one.erase({ before: Date.now() + 1 })).toMatchObject({ left: [] });
    expect((await verifyLog(one.log, { seal })).damage).toBeUndefined();
  },
  60_000,
);

/** Looks for the packed attachments of some events in the store's files. */
async function blobsOf(name, store, one, ids) {
  const numbers = (await one.events())
    .filter(({ id }) => ids.includes(id))
    .map(({ position }) => Number(position));
  const where = `WHERE position IN (${numbers})`;
  const pieces = (blobs) => blobs.filter(Boolean).map((blob) => blob.subarray(0, 24));
  if (name === 'SQLite') {
    const db = new Database(join(one.data, 'log.sqlite'));
    const needles = pieces(db.prepare(`SELECT original, text FROM events ${where}`).raw().all().flat());
    db.close();
    return { found: async () => filesHolding(one.data, needles) };
  }
  if (name !== 'PostgreSQL') return undefined;
  await store.query('ANALYZE');
  const hex = await store.query(
    `SELECT string_agg(encode(original, 'hex'), ' ') FROM kulkutie.events ${where}`,
  );
  const needles = pieces(hex.split(' ').map((text) => Buffer.from(text, 'hex')));
  const found = async () => {
    await store.query('CHECKPOINT');
    return filesHolding(join(store.data, 'base'), needles);
  };
  return { found };
}

describe.each(['0.1.0', '0.2.0'])('the log that %s stored', (release) => {
  const { seal: sealText } = JSON.parse(stored(release, 'expected.snapshot.json').toString());
  const [, events, digest] = sealText.split('-');
  const oldSeal = { events: Number(events), digest };
  const openOld = () => open({ sqlite: gunzipSync(stored(release, 'log.sqlite.gz')) });

  it('loses its text and originals, and nothing else', async () => {
    const old = await openOld();
    const subjects = [{ notification: ID }, { train: '27', date: '2026-03-02' }];
    const packs = [await old.pack(subjects[0]), await old.pack(subjects[1])];
    const replayed = await old.replay();
    const db = new Database(join(old.data, 'log.sqlite'));
    const bodies = db
      .prepare("SELECT packed FROM events WHERE stream LIKE 'trackwork-%' AND packed IS NOT NULL")
      .pluck()
      .all();
    db.close();
    const needles = ['rack circuit', ...bodies.map((body) => body.subarray(-24))];
    expect(filesHolding(old.data, needles)).toEqual(['log.sqlite']);

    await old.erase({ notification: ID });
    await old.erase({ before: Date.parse('2100-01-01') });
    const messages = (await old.events()).filter(({ meta }) => meta.includes('"bytes"'));
    const firsts = ['timetable', 'routeset'].map((kind) => messages.find(({ type }) => type.includes(kind)));
    for (const { id } of firsts) await old.erase({ event: id });
    expect(await old.holding('rack circuit')).toEqual([]);
    expect(await old.holding('"bytes"')).toHaveLength(messages.length - 2);
    expect(filesHolding(old.data, needles)).toEqual([]);
    expect((await verifyLog(old.log, { seal: oldSeal })).damage).toBeUndefined();
    expect((await old.replay()).differences).toEqual(replayed.differences);
    for (const [index, subject] of subjects.entries()) {
      const pack = await old.pack(subject);
      expect(checkPack(packText(pack), old.key()).fault).toBeUndefined();
      expect(checkPack(packText(packs[index]), old.key()).fault).toBeUndefined();
      expect(pack.checkpoint.split('\n')[0]).toBe(packs[index].checkpoint.split('\n')[0]);
      expect(packAsHtml(pack)).toContain('its free text and original, by the erasure');
      expect(packAsHtml(pack)).not.toContain('Withheld');
    }
    expect((await old.send('trackwork', example('tampere-track-work.json')))[0].status).toBe('duplicate');

    const restored = await open();
    const imported = await importLog(
      fileOf(await old.exported()),
      () => openLogOf(restored.places.settings),
      { seal: oldSeal },
    );
    expect(imported.damage).toBeUndefined();
    const salvaged = await salvageLog(
      () => openLogOf(old.places.settings),
      async (lines) => {
        for await (const line of lines) expect(line).not.toContain('salvaged');
      },
    );
    expect(salvaged).toMatchObject({ lost: [], damage: undefined });
  }, 60_000);

  it('shows an edit of what remains, even when a second erasure vouches for it', async () => {
    const old = await openOld();
    await old.erase({ notification: ID });
    const [first] = await old.log.read(`trackwork-${ID}`, { parts: 'stored' });
    const edited = { ...first, data: first.data.replace('ACTIVE', 'PASSIVE') };
    await old.log.erase([edited]);
    const damage = { code: 'changed', event: { id: first.id } };
    expect((await verifyLog(old.log)).damage).toMatchObject(damage);
    const [head] = await old.log.read('erasures');
    const forged = {
      ...unseal(head),
      id: 'forged',
      data: { ...unseal(head).data, events: [erasedEntry(edited)] },
    };
    await old.log.append([{ events: [seal('erasures', head, forged)] }]);
    expect((await verifyLog(old.log)).damage).toMatchObject(damage);
    await expect(old.pack({ notification: ID })).rejects.toThrow('no pack is signed');
  });

  it('is refused on EventStoreDB with the way to do it, and nothing is logged', async () => {
    const store = await startEsdbStandIn();
    endings.push(() => store.stop());
    const old = await open({ url: store.url });
    await importLog(fileOf(stored(release, 'export.jsonl')), () => openLogOf(old.places.settings));
    await expect(old.erase({ notification: ID })).rejects.toThrow(/cannot rewrite it.*`export`.*`import`/);
    expect(await erasuresIn(old.log)).toEqual([]);
  });
});

it('finds a removal that no erasure names, and an edit that is passed off as an old event’s erasure', async () => {
  const one = await open();
  await one.send('trackwork', [work(), work({ id: 'RT7' })]);
  await one.erase({ notification: ID });
  const [event] = await one.log.read('trackwork-1.2.246.586.7.1.7', { parts: 'stored' });
  await one.log.erase([event]);
  expect((await verifyLog(one.log)).damage).toMatchObject({ code: 'attachment', event: { id: event.id } });
  await expect(one.pack({ notification: '1.2.246.586.7.1.7' })).rejects.toThrow('is lost or changed');

  const meta = JSON.stringify({ ...unseal(event).meta, attachments: undefined, erased: { meta: '' } });
  const edited = { ...event, meta, data: event.data.replace('ACTIVE', 'PASSIVE') };
  await one.log.erase([edited]);
  const [head] = await one.log.read('erasures');
  const data = { ...unseal(head).data, events: [erasedEntry(edited)] };
  await one.log.append([
    { events: [seal('erasures', head, { id: 'forged', type: ERASURE, data, meta: unseal(head).meta })] },
  ]);
  expect((await verifyLog(one.log)).damage).toMatchObject({ code: 'changed', event: { id: event.id } });
});

it('is finished by a repeat after a kill, with no second erasure', async () => {
  const one = await open();
  await one.send('trackwork', [work(), work({ state: PHONE })]);
  jest.spyOn(one.log, 'erase').mockRejectedValueOnce(new Error('killed'));
  await expect(one.erase({ notification: ID })).rejects.toThrow('killed');
  expect((await verifyLog(one.log)).damage).toBeUndefined();
  expect(await one.holding(PHONE)).toHaveLength(2);
  expect(await one.erase({ notification: ID })).toMatchObject({ events: 0, left: [] });
  expect(await one.holding(PHONE)).toEqual([]);
  expect(await erasuresIn(one.log)).toHaveLength(1);
});

it('leaves an export whole when it erases in the middle of it', async () => {
  const one = await open();
  await one.send('trackwork', work());
  const readAll = one.log.readAll.bind(one.log);
  jest.spyOn(one.log, 'readAll').mockImplementationOnce(async function* (...args) {
    await one.erase({ notification: ID });
    yield* readAll(...args);
  });
  expect(await one.exported()).toContain(ERASURE);
});

it('erases one event with the shared rejection of its payload, and a resent override is a duplicate', async () => {
  const one = await open();
  await one.send('timetable', example('timetable.json'));
  const override = { ...example('override.json'), reason: `Ask ${PHONE}` };
  const [{ id }] = await one.send('override', [override, ...Array(110).fill({})]);
  expect(await one.erase({ event: id })).toMatchObject({ events: 2 });
  expect((await one.send('override', override))[0]).toMatchObject({ status: 'duplicate', id });
  expect(await one.holding(PHONE)).toEqual([]);
  await expect(one.erase({ event: 'none' })).rejects.toThrow('the log has nothing of the event "none"');
  await expect(one.erase({ event: (await erasuresIn(one.log))[0].id })).rejects.toThrow(
    "is the platform's own",
  );
  await expect(one.erase({ notification: ID })).rejects.toThrow('the log has nothing of RT1001');
});

it.each([0, 1])(
  'erases both events of a version that was placed late, by the ID of event %i',
  async (which) => {
    const one = await open();
    const [first] = await one.send('trackwork', work());
    await one.send('elements', readFileSync(packageFile('examples', 'elements.csv'), 'utf8'));
    const [placed] = await one.send('trackwork', work(), (item) => ({ ...item, sender: PLACING_SENDER }));
    const [next] = await one.send('trackwork', work({ version: 2 }));
    expect(await one.erase({ event: [first, placed][which].id })).toMatchObject({ events: 2, left: [] });
    expect(await one.holding(PHONE)).toEqual([next.id]);
  },
);

it('erases by age all that has free text, but for a version in force, until that has ended', async () => {
  const one = await open();
  await one.send('timetable', example('timetable.json'));
  const [, inForce] = await one.send('trackwork', [work(), work({ version: 2 }), work({ state: PHONE })]);
  expect(await one.erase({ before: Date.now() - 60_000 })).toMatchObject({ events: 0 });
  expect(await one.erase({ before: Date.now() + 1 })).toMatchObject({ events: 2 });
  expect(await one.holding(PHONE)).toEqual([inForce.id]);
  await one.send('trackwork', work({ version: 3, state: 'FINISHED' }));
  expect(await one.erase({ before: Date.now() + 1 })).toMatchObject({ events: 2 });
  expect(await one.holding(PHONE)).toEqual([]);
  expect((await verifyLog(one.log)).damage).toBeUndefined();
});

it('erases the other messages that a mapping made of the same original', async () => {
  const one = await open();
  const bytes = { encoding: 'utf8', content: `<Works phone="${PHONE}"/>` };
  const mapped = (item) => ({ ...item, bytes, verbatim: false, mapping: { id: 'm', version: 1 } });
  await one.send('trackwork', [work(), work({ id: 'RT7', description: 'None' }), {}], mapped);
  expect(await one.holding(PHONE)).toHaveLength(3);
  await one.erase({ notification: ID });
  expect(await one.holding(PHONE)).toEqual([]);
});

/** Imported, so that the archive does not wait for the services to read it. */
async function archived(messages, more?) {
  const [source, one] = [await open(), await open()];
  const [{ id }] = await source.send('trackwork', messages);
  await importLog(fileOf(await source.exported()), () => openLogOf(one.places.settings));
  const folder = join(one.data, 'archive');
  const now = Date.now() + 10 * 86_400_000;
  const request = { folder, before: now, now, retentionMillis: 1 };
  const { files, removed } = await archiveLog(one.log, { ...request, ...more?.(one) });
  const filed = async () => {
    const texts = [];
    for await (const batch of readArchiveFile(folder, files[0]))
      texts.push(...batch.flatMap(({ attachments }) => Object.values(attachments ?? {})));
    return texts.join();
  };
  return { one, id, folder, name: files[0].name, removed, filed, request };
}

it.each([
  ['a notification', () => ({ notification: ID })],
  ['an event', (id) => ({ event: id })],
  ['by age', () => ({ before: Date.now() })],
])('erases %s from archive files, and names them when it is not given their folder', async (_, subjectOf) => {
  const { one, id, folder, name, removed, filed } = await archived(work({ state: 'FINISHED' }));
  expect(removed).toBe(1);
  const without = await one.erase(subjectOf(id)).then(({ left }) => left.join(), String);
  expect(without).toContain(`${name}, as --archive FOLDER is not given`);
  expect(await filed()).toContain(PHONE);
  writeFileSync(join(folder, `killed.br${PARTIAL}`), PHONE);
  expect(await one.erase(subjectOf(id), folder)).toMatchObject({ events: 1, left: [] });
  expect(await filed()).toBe('');
  expect(readdirSync(folder)).toEqual([name]);
  expect(await one.erase(subjectOf(id), folder)).toMatchObject({ events: 0, left: [] });
  expect((await verifyWithArchive(one.log, folder)).damage).toBeUndefined();
});

it('reads no erased text from an archive file that was put back, until that is erased again', async () => {
  const { one, folder, name } = await archived(work({ state: 'FINISHED' }), ({ places, log }) => ({
    tree: (events) => peaksForArchive(places.settings, log, events),
  }));
  const backup = readFileSync(join(folder, name));
  await one.erase({ notification: ID }, folder);
  writeFileSync(join(folder, name), backup);
  await expect(one.pack({ notification: ID }, folder)).rejects.toThrow(`${name} has text that was erased`);
  await erase({ ...one.places, settings: { ...one.places.settings, archive: folder } });
  expect(packText(await one.pack({ notification: ID }, folder))).not.toContain(PHONE);
});

it('erases with an event in the log the archived rejection that shares its payload', async () => {
  const { one, id, folder, filed } = await archived([work(), ...Array(110).fill({})]);
  expect(await one.holding(PHONE)).toEqual([id]);
  expect(await one.erase({ event: id }, folder)).toMatchObject({ events: 2, left: [] });
  expect(await filed()).not.toContain(PHONE);
});

it('is finished by the next archiving, if it ran beside one that was killed', async () => {
  // The tree is asked for once the files are written, and before they are on record.
  const { one, folder, filed, request } = await archived(work({ state: 'FINISHED' }), (own) => ({
    tree: () => own.erase({ notification: ID }).then(() => []),
  }));
  expect(await filed()).toContain(PHONE);
  const finish = async (files) => finishInFiles(folder, files, await erasuresIn(one.log));
  await archiveLog(one.log, { ...request, before: 0, erase: finish });
  expect(await filed()).toBe('');
});

it('names a file that a killed archiving wrote and never logged', async () => {
  const { one, folder } = await archived(work({ state: 'FINISHED' }));
  const stray = '2026-03-02.000000000009.jsonl.br';
  writeFileSync(join(folder, stray), PHONE);
  expect((await one.erase({ notification: ID }, folder)).left).toEqual([expect.stringContaining(stray)]);
});

it('passes over only the archive files that it is told are done', async () => {
  const { one, folder } = await archived(work({ state: 'FINISHED' }));
  const before = Date.now() + 1;
  expect(await one.erase({ before, since: before })).toMatchObject({ events: 0, left: [] });
  expect(await one.erase({ before }, folder)).toMatchObject({ events: 1, left: [] });
});
