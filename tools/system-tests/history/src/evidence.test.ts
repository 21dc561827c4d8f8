import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { call, exampleBytes } from '@kulkutie/system-fixtures';
import { removeFolder, runCli, startPlatform, tempFolder, waitFor } from '@kulkutie/testing';

const cwd = tempFolder();
const PACK = 'evidence/trains/2026-03-02/27';
let platform;
const api = (path, options?) => call(platform.httpUrl, path, options);

beforeAll(async () => {
  platform = await startPlatform();
  await api('ingest/timetable', { body: exampleBytes('timetable.json') });
  await api('ingest/routeset', { body: exampleBytes('route-set.xml') });
  await waitFor(async () => (await api('track-changes/2026-03-02/27')).body.length);
}, 180_000);
afterAll(async () => {
  await platform?.stop();
  removeFolder(cwd);
});

it('gives a pack that holds in another folder with only the key, until it is edited', async () => {
  const [printed, key, served] = await Promise.all([
    platform.cli(['evidence', 'train', '27', '2026-03-02']),
    platform.cli(['evidence', 'key']),
    api(PACK),
  ]);
  writeFileSync(join(cwd, 'key'), key.stdout);
  const verify = async (text, n) => {
    writeFileSync(join(cwd, `pack${n}`), text);
    return (await runCli(['verify', `pack${n}`, '--key', 'key'], { cwd })).code;
  };
  const edited = printed.stdout.replace('"track": "5"', '"track": "6"');
  expect(await Promise.all([printed.stdout, JSON.stringify(served.body), edited].map(verify))).toEqual([
    0, 0, 1,
  ]);
  expect((await api(`${PACK}?format=html`)).body).toContain('CHANGED: train 27 at PSL');
}, 60_000);

it('reports the track change', async () => {
  expect((await api('report?format=csv')).body).toContain('"track_changes","PSL","cause_route","1"');
  expect((await platform.cli(['report'])).stdout).toMatch(/^PSL +1 +1 /m);
}, 60_000);
