import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { helsinkiDay } from '@kulkutie/basics';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { startPlatform, type TestPlatform, waitFor } from '@kulkutie/testing';
import Database from 'better-sqlite3';

const [TRAINS, ROUTES, PAGE] = [200, 10, 8192];
const departsAt = Date.now();
const departureDate = helsinkiDay(departsAt);
const stops = Array.from({ length: ROUTES + 3 }, (_, stop) => ({ station: `S${stop}`, track: '4' }));
const route = (train, stop, track = '4') =>
  buildRouteSet({
    trainNumber: String(train),
    departureDate,
    station: `S${stop}`,
    at: departsAt + (stop * 6 - 3) * 60_000,
    track,
  });
const trains = Array.from({ length: TRAINS }, (_, n) => n + 1);

let platform: TestPlatform;
afterAll(() => platform.stop());

/** The page that holds a stream's fourth event, and all the events on it. */
function pageOf(file, stream) {
  const db = new Database(file);
  const first = db
    .prepare('SELECT position FROM events WHERE stream = ? AND revision = 3')
    .pluck()
    .get(stream);
  const leaves = db
    .prepare("SELECT pageno, ncell FROM dbstat WHERE name = 'events' AND pagetype = 'leaf' ORDER BY path")
    .all();
  let last = 0;
  const { pageno, ncell } = leaves.find((leaf) => (last += leaf.ncell) >= first);
  const lost = db
    .prepare('SELECT stream, revision FROM events WHERE position BETWEEN ? AND ?')
    .all(last - ncell + 1, last);
  db.close();
  return { lost, pageno };
}

async function expectChange(train, stop) {
  const miku = await platform.collect('miku');
  expect(await platform.send('routeset', route(train, stop, '5'))).toMatchObject([{ status: 'accepted' }]);
  const isIt = ({ data }) => data.change === 'CHANGED' && data.trainNumber === String(train);
  await waitFor(() => miku.events.some(isIt));
  const url = `${platform.httpUrl}/api/v1/track-changes/${departureDate}/${train}`;
  await waitFor(async () => (await (await fetch(url)).text()).includes(`"S${stop}"`));
}

it('goes on for other trains past zeroed pages, names the damage, and runs on what salvage saves', async () => {
  platform = await startPlatform();
  await platform.send(
    'timetable',
    trains.map((train) => buildTimetable({ trainNumber: String(train), departsAt, stops })),
  );
  for (let from = 0; from < TRAINS; from += 50) {
    const some = trains.slice(from, from + 50);
    await platform.send(
      'routeset',
      some.flatMap((train) => stops.slice(1, ROUTES + 1).map((_, n) => route(train, n + 1))),
    );
  }
  await expectChange(TRAINS, ROUTES + 1);
  await platform.halt();

  const file = join(platform.dataDir, 'log.sqlite');
  const pages = [`routeset-${departureDate}-50`, `judgement-${departureDate}-100`].map((stream) =>
    pageOf(file, stream),
  );
  const bytes = readFileSync(file);
  for (const { pageno } of pages) bytes.fill(0, (pageno - 1) * PAGE, pageno * PAGE);
  writeFileSync(file, bytes);
  rmSync(join(platform.dataDir, 'read-models'), { recursive: true });

  await platform.start();
  expect(await platform.send('routeset', [route(50, ROUTES + 1), route(100, ROUTES + 1)])).toMatchObject([
    {
      status: 'rejected',
      errors: [
        { message: expect.stringContaining(`routeset-${departureDate}-50 of the event log cannot be read`) },
      ],
    },
    { status: 'accepted' },
  ]);
  await expectChange(150, ROUTES + 1);
  const health = await fetch(`${platform.httpUrl}/health`);
  expect([health.status, await health.text()]).toEqual([503, expect.stringContaining('kulkutie salvage')]);
  await platform.halt();

  const saved = join(platform.dataDir, 'saved.jsonl.gz');
  const salvage = await platform.cli(['salvage', '--json', saved]);
  expect(salvage.code).toBe(1);
  expect(new Set(JSON.parse(salvage.stdout).lost)).toEqual(
    new Set(pages.flatMap(({ lost }) => lost).map((place) => ({ ...place, code: 'unreadable' }))),
  );
  for (const name of ['log.sqlite', 'nats', 'read-models'])
    rmSync(join(platform.dataDir, name), { recursive: true });
  expect(await platform.cli(['import', saved])).toMatchObject({ code: 0 });
  await platform.start();
  await expectChange(50, ROUTES + 1);
  await expectChange(100, ROUTES + 2);
}, 240_000);
