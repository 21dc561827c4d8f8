import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { helsinkiDay } from '@kulkutie/basics';
import { ALL } from '@kulkutie/contracts';
import { example } from '@kulkutie/system-fixtures';
import { eventually, removeFolder, startPlatform, tempFolder, type TestPlatform } from '@kulkutie/testing';

const scratch = tempFolder();
const folder = join(scratch, 'archive');
const args: string[] = [];
let platform: TestPlatform;
const json = async (...line: string[]) => JSON.parse((await platform.cli([...line, '--json'])).stdout);
const statusOf = async (kind, payload) => {
  const [{ status, errors, warnings }] = await platform.send(kind, payload);
  return [
    status,
    ...[...errors, ...warnings].filter(({ code }) => code === 'ARCHIVED').map(({ code }) => code),
  ];
};

const TRAINS = Array.from({ length: 50 }, (_, n) => String(n + 1));
const [timetable, route, finished] = ['timetable', 'route-set', 'tampere-track-work-finished'].map((name) =>
  JSON.parse(example(`${name}.json`)),
);
const shift = Math.floor((Date.now() - Date.parse(route.timeStamp)) / 60_000) * 60_000;
const moved = (text: string) => new Date(Date.parse(text) + shift).toISOString();
/** The same run, under way now. */
const today = (message: object) => ({
  ...JSON.parse(JSON.stringify(message).replace(/\d{4}-\d\d-\d\dT[^"]+/g, moved)),
  departureDate: helsinkiDay(Date.parse(route.timeStamp) + shift),
});

beforeAll(async () => {
  platform = await startPlatform({ args });
  const all = await platform.collect(ALL);
  await platform.send('trackwork', example('tampere-track-work.json'));
  await platform.send('trackwork', finished);
  await platform.send('timetable', [
    today(timetable),
    ...TRAINS.map((trainNumber) => ({ ...timetable, trainNumber })),
  ]);
  await platform.send(
    'routeset',
    [1, 2, 3, 4, 5].flatMap((messageId) =>
      TRAINS.map((trainNumber) => ({ ...route, messageId, trainNumber })),
    ),
  );
  await all.take(TRAINS.length, 'trackchange');
  all.stop();
  // A stop has the services note their places. With a file for its folder, the daily chore fails.
  writeFileSync(join(scratch, 'file'), '');
  args.push('--archive', join(scratch, 'file'), '--archive-after-days', '90');
  await platform.restart();
});
afterAll(async () => {
  await platform?.stop();
  removeFolder(scratch);
});

it('tells in its health that the daily archiving fails', async () => {
  await eventually(async () =>
    expect(await (await fetch(`${platform.httpUrl}/health`)).text()).toMatch(
      /the daily archive failed: EEXIST/,
    ),
  );
});

it('shrinks the log while it runs, and then sends nothing old to anyone, and goes on with the rest', async () => {
  const { seal } = await json('verify');
  const result = await json('archive', folder, '--before', new Date().toISOString());
  expect(result.removed).toBeGreaterThan(TRAINS.length * 4);
  expect(result.bytesAfter).toBeLessThan(result.bytesBefore * 0.7);
  expect(await json('verify')).toMatchObject({ intact: true, archived: { files: readdirSync(folder) } });

  args.splice(0, Infinity, '--archive', folder, '--archive-after-days', '1');
  await platform.restart();
  expect(statSync(join(platform.dataDir, 'log.sqlite')).size).toBeLessThan(result.bytesBefore * 0.7);
  const all = await platform.collect(ALL);
  const known = TRAINS.length * 7 + 3;
  expect(await statusOf('routeset', { ...route, messageId: 1 })).toEqual(['rejected', 'ARCHIVED']);
  expect(await statusOf('timetable', timetable)).toEqual(['rejected', 'ARCHIVED']);
  // Its reason may have been erased, so it is not stored again.
  expect(await statusOf('override', example('override.json'))).toEqual(['rejected', 'ARCHIVED']);
  expect((await platform.cli(['export'])).stdout).not.toContain('lift');
  expect(await statusOf('trackwork', example('tampere-track-work.json'))).toEqual(['duplicate', 'ARCHIVED']);
  expect(await statusOf('timetable', today(timetable))).toEqual(['duplicate']);
  expect(await statusOf('trackwork', { ...finished, version: finished.version + 1 })).toEqual(['accepted']);
  expect(await statusOf('routeset', today(route))).toEqual(['accepted']);
  const news = (await all.take(known + 3)).slice(known);
  expect(news.map(({ type }) => type.split('.')[1])).toEqual(['trackwork', 'routeset', 'trackchange']);
  await eventually(async () => expect((await fetch(`${platform.httpUrl}/health`)).status).toBe(200));
  expect(await json('verify', '--archive', folder, '--seal', seal)).toMatchObject({ intact: true });
});

it('erases daily without the archive files that are done, and by hand with them all', async () => {
  const erase = ['erase', 'before', new Date().toISOString(), '--reason', 'age'];
  const asChore = { env: { NODE_OPTIONS: '--import=data:text/javascript,globalThis.isDailyChore=true' } };
  expect((await platform.cli(erase, asChore)).stderr).toContain('NOT ERASED');
  expect((await platform.cli([...erase, '--archive', folder], asChore)).stderr).toBe('');
  expect((await platform.cli(erase, asChore)).stderr).toBe('');
  expect((await platform.cli(erase)).stderr).toContain('NOT ERASED');
});
