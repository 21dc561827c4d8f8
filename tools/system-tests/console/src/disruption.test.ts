import { readFileSync } from 'node:fs';
import { helsinkiDay } from '@kulkutie/basics';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { eventually, sharedData, startPlatform, withSharedData } from '@kulkutie/testing';
import { openTab, startBrowser, violationsOf } from './browser.fixture';

const [NOW, MINUTE] = [Date.now(), 60_000];
const iso = (minutes) => new Date(NOW + minutes * MINUTE).toISOString();

let platform, browser, miku;
beforeAll(async () => {
  [platform, browser] = await Promise.all([startPlatform(), startBrowser()]);
  miku = await platform.collect('miku');
});
afterAll(() => Promise.all([platform.stop(), browser.close()]));

const get = async (path) => (await fetch(`${platform.httpUrl}/api/v1${path}`)).json();
const onBoard = async (station, train) =>
  (await get(`/stations/${station}/board`)).calls.filter(({ trainNumber }) => trainNumber === String(train));

/** It leaves Oulu in so many minutes. `first` goes in that row. */
function train(trainNumber, minutes, first = {}, more = {}) {
  const stops = ['OL', 'KEM'].map((station) => ({ station, track: '4' }));
  const { timeTableRows: rows, ...rest } = buildTimetable({
    trainNumber,
    departsAt: NOW + minutes * MINUTE,
    stops,
  });
  return { ...rest, ...more, timeTableRows: rows.with(0, { ...rows[0], ...first }) };
}
const route = ({ trainNumber, departureDate }, minutes, track) =>
  buildRouteSet({ at: NOW + minutes * MINUTE, trainNumber, departureDate, station: 'OL', track });
const told = async (trainNumber) =>
  (
    await miku.take(1, ({ type, data }) => type.includes('trackchange') && data.trainNumber === trainNumber)
  )[0].data;

it('announces the past until the log has a timetable of today', async () => {
  const old = train('1', -10 * 24 * 60);
  await platform.send('timetable', old);
  expect(await platform.send('routeset', route(old, -10 * 24 * 60, '5'))).toMatchObject([{ warnings: [] }]);
  expect(await told('1')).not.toHaveProperty('expiresAt');
});

it('tells no old news, says why, and makes up for it when the train is still to come', async () => {
  const held = train('2', -50);
  await platform.send('timetable', held);
  const [verdict] = await platform.send('routeset', route(held, -52, '5'));
  expect(verdict.warnings).toMatchObject([{ code: 'TOO_LATE_TO_ANNOUNCE', field: 'timeStamp' }]);
  await eventually(async () => {
    const { stdout } = await platform.cli(['audit', 'train', '2', held.departureDate]);
    expect(stdout).toContain('too late to help');
    expect(stdout).toMatch(/NOT sent to miku.*expired/);
  });

  await platform.send('routeset', route(held, 0, '6'));
  expect(await told('2')).toMatchObject({ previousTrack: '4', track: '6', expiresAt: iso(30) });
  await eventually(async () =>
    expect(await onBoard('OL', 2)).toMatchObject([
      { departure: { expectedTime: iso(0), formerTracks: ['5', '4'] } },
    ]),
  );
  expect(await platform.cli(['replay', 'decide'])).toMatchObject({ code: 0 });
});

it.each([
  [1920, 1080],
  [1080, 1920],
  [360, 640],
])('keeps a late train in view on a busy display of %i by %i', async (width, height) => {
  await platform.send('timetable', [
    train('30', -10, { liveEstimateTime: iso(25) }),
    train('31', -40, { unknownDelay: true }),
    ...Array.from({ length: 20 }, (_, nth) => train(String(40 + nth), 5 + nth / 4)),
  ]);
  const { page, mishaps } = await openTab(browser, platform.httpUrl);
  await page.setViewportSize({ width, height });
  await page.goto('/screen/OL');
  await page.getByText(/^\d \/ \d$/).waitFor();
  const row = (name) => page.getByRole('row').filter({ hasText: `Train ${name}` });
  await row(30).getByText('Myöhässä Försenat Delayed').waitFor();
  await row(31).getByText('Delayed, time unknown').waitFor();
  const { lowest, smallest } = await page.evaluate(() => ({
    lowest: Math.max(
      ...[...document.querySelectorAll('[role=row]')].map((one) => one.getBoundingClientRect().bottom),
    ),
    smallest: Math.min(
      ...[...document.querySelectorAll('main *')].map((one) => parseFloat(getComputedStyle(one).fontSize)),
    ),
  }));
  expect(lowest).toBeLessThanOrEqual(height);
  expect(smallest).toBeGreaterThanOrEqual(11);
  expect([...mishaps, ...(await violationsOf(page))]).toEqual([]);
  await page.context().close();
});

const CASES = [
  [
    'cancelled-departure-destination',
    'RI',
    { plannedTerminus: 'TPE', terminus: 'TKL', departure: { cancelled: true } },
  ],
  ['cancelled-arrival-origin', 'TKL', { plannedOrigin: 'HKI', origin: 'TKL', arrival: { cancelled: true } }],
  ['ring-headsign', 'LEN', { plannedOrigin: 'HKI', plannedTerminus: 'HKI' }],
  ['unknown-delay', 'HKI', { departure: { delayUnknown: true } }],
  ['estimate-at-a-passed-stop', 'TKL', { arrival: { timeSource: 'ACTUAL' } }],
  ['leaves-before-it-arrives', 'PSL', { departure: { timeSource: 'CARRIED' } }],
];
const fileOf = (name) => `../cases/${name}.json`;

withSharedData(describe, ...CASES.map(([name]) => fileOf(name)))('after public bug reports', () => {
  it.each(CASES)('%s', async (name, station, expected) => {
    const text = readFileSync(sharedData(fileOf(name)), 'utf8');
    const shift = NOW - Date.parse(JSON.parse(text).now);
    const moved = text.replace(/\d{4}-[\d-]+T[\d:.]+Z/g, (time) =>
      new Date(Date.parse(time) + shift).toISOString(),
    );
    const versions = JSON.parse(moved).send.map((sent) => sent.payload);
    const [payload] = versions;
    const departureDate = helsinkiDay(Date.parse(payload.timeTableRows[0].scheduledTime));
    await platform.send(
      'timetable',
      versions.map((version) => ({ ...version, departureDate })),
    );
    await eventually(async () =>
      expect(await onBoard(station, payload.trainNumber)).toMatchObject([expected]),
    );

    const { calls } = await get(`/train-runs/${departureDate}/${payload.trainNumber}`);
    const rows = calls.flatMap(({ arrival, departure }) => [arrival ?? [], departure ?? []].flat());
    const times = rows.map(({ expectedTime }) => expectedTime);
    expect(times).toEqual(times.toSorted());
    expect(rows.filter(({ over, expectedTime }) => over && expectedTime > iso(0))).toEqual([]);
  });
});
