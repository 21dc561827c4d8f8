import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import Database from 'better-sqlite3';
import { call, exampleBytes } from '@kulkutie/system-fixtures';
import {
  eventually,
  filesHolding,
  removeFolder,
  runCli,
  startPlatform,
  tempFolder,
  waitFor,
} from '@kulkutie/testing';

const PHONE = '040 765 4321';
const work = (more = {}) => ({
  ...JSON.parse(String(exampleBytes('tampere-track-work.json'))),
  description: `Call ${PHONE}`,
  ...more,
});
const RULES = `destinations:
  liike: { rules: [{ kind: trackwork }] }
  public: { withhold: freeText, rules: [{ kind: trackwork }] }
  miku: { rules: [{ kind: trackchange }] }`;
const ERASE = ['erase', 'notification', 'RT1001', '--reason', 'Request 114'];
const PAGES = [
  'trackwork-notifications/1.2.246.586.7.1.1001',
  'audit/notifications/RT1001?originals=true',
  'evidence/notifications/RT1001',
  'destinations/liike/state',
  'rejections',
];

const cwd = tempFolder();
let platform;
beforeAll(async () => {
  writeFileSync(join(cwd, 'rules.yaml'), RULES);
  const args = ['--rules', join(cwd, 'rules.yaml'), '--erase-after-days', '30'];
  platform = await startPlatform({ args, services: ['ingest', 'validation', 'routing', 'api'] });
}, 180_000);
afterAll(async () => {
  await platform?.stop();
  removeFolder(cwd);
});

const pagesWithPhone = async () => {
  const answers = await Promise.all(PAGES.map((page) => call(platform.httpUrl, page)));
  expect(answers.map(({ status }) => status)).toEqual(PAGES.map(() => 200));
  return PAGES.filter((_, index) => JSON.stringify(answers[index].body).includes(PHONE));
};

/** The log and the read models deflate what they keep, so those bytes are looked for as they are. */
function packedCopies() {
  const models = join(platform.dataDir, 'read-models');
  const blobsIn = (file, sql) => {
    const db = new Database(file, { readonly: true });
    const blobs = db.prepare(sql).raw().all().flat();
    db.close();
    return blobs;
  };
  return [
    ...blobsIn(
      join(platform.dataDir, 'log.sqlite'),
      'SELECT original, text FROM events WHERE text IS NOT NULL',
    ),
    ...blobsIn(
      join(
        models,
        readdirSync(models).find((name) => name.endsWith('.sqlite')),
      ),
      "SELECT data FROM events WHERE kind = 'trackwork'",
    ),
  ];
}

it('takes a phone number out of every file and answer of a running platform, and tells who got it', async () => {
  const [liike, others, all] = await Promise.all(
    ['liike', 'public', 'all'].map((name) => platform.collect(name)),
  );
  for (const message of [work(), work(), work({ version: 2 }), work({ version: 3, state: PHONE })])
    await platform.send('trackwork', message, { sender: 'ruma' });
  await platform.send('timetable', exampleBytes('timetable.json'), { sender: 'ruma' });
  await Promise.all([liike.take(2), others.take(2), (await platform.collectRejections()).take(1)]);
  expect((await platform.cli(['replay', 'send', 'liike', '--from', '2020-01-01'])).code).toBe(0);
  await platform.cli(['export', join(cwd, 'monday.jsonl')]);
  expect(await pagesWithPhone()).toEqual(PAGES);
  const needles = [PHONE, ...packedCopies()];
  const streams = filesHolding(platform.dataDir, needles).flatMap((path) => /KULKUTIE_\w+/.exec(path) ?? []);
  expect(streams.sort()).toEqual(
    ['IN_ruma', 'OUT_all', 'OUT_liike', 'REJECTED', 'REPLAY_liike'].map((name) => `KULKUTIE_${name}`),
  );

  const erased = await platform.cli(ERASE);
  expect(erased).toMatchObject({ code: 0, stdout: expect.stringContaining('originals of 3 events') });
  expect(filesHolding(platform.dataDir, needles)).toEqual([]);
  expect(await pagesWithPhone()).toEqual([]);
  const [{ data }] = await liike.take(1, 'erasure');
  expect(data).toMatchObject({
    author: expect.stringContaining('@'),
    reason: 'Request 114',
    destinations: ['liike'],
  });
  await all.take(1, 'erasure');
  expect((await others.caughtUp()).map(({ type }) => type)).toEqual(Array(2).fill('kulkutie.trackwork.v1'));
  const jsm = await jetstreamManager(platform.nc);
  expect((await jsm.streams.info('KULKUTIE_OUT_public')).state.messages).toBe(2);
  expect((await platform.cli(['verify', '--seal', join(cwd, 'monday.jsonl')])).code).toBe(0);
}, 120_000);

it('takes a resent copy as a duplicate, and names a copy that still waits for its verdict', async () => {
  await platform.cli(['sender', 'pause', 'ruma']);
  const verdicts = platform.send('trackwork', work(), { sender: 'ruma' });
  await waitFor(() => filesHolding(platform.dataDir, [PHONE]).length > 0);
  expect(await platform.cli(ERASE)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('NOT ERASED from a message that waits in the queue of ruma'),
  });
  await platform.cli(['sender', 'resume', 'ruma']);
  expect((await verdicts)[0].status).toBe('duplicate');
  expect(await platform.cli(ERASE)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('nothing new'),
  });
  expect(filesHolding(platform.dataDir, [PHONE])).toEqual([]);
  await eventually(async () => expect((await call(platform.httpUrl, '../../health')).body.status).toBe('ok'));
}, 120_000);

it('does not bring the text back with an older backup and its increment', async () => {
  await platform.cli(['export', '--after', join(cwd, 'monday.jsonl'), join(cwd, 'tuesday.jsonl')]);
  expect(readFileSync(join(cwd, 'monday.jsonl'), 'utf8')).toContain(PHONE);
  const restored = (...args) => runCli([...args, '--data', 'restored'], { cwd });
  expect((await restored('import', 'monday.jsonl', 'tuesday.jsonl')).code).toBe(0);
  const exported = await restored('export');
  expect(exported).toMatchObject({ code: 0, stdout: expect.stringContaining('Request 114') });
  expect(exported.stdout).not.toContain(PHONE);
  expect((await restored('erase', 'again')).code).toBe(0);
}, 120_000);
