import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createParser } from 'eventsource-parser';
import { authenticatorOf } from '@kulkutie/access';
import { connect, watchStation } from '@kulkutie/client';
import { packageFile } from '@kulkutie/settings';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { call, listen } from '@kulkutie/system-fixtures';
import { removeFolder, runCli, startPlatform, tempFolder, waitFor } from '@kulkutie/testing';

const SOON = Math.round(Date.now() / 1000) * 1000 + 600_000;
const SERVICES = ['ingest', 'validation', 'routing', 'miku', 'api'];
let platform;

beforeAll(async () => {
  platform = await startPlatform({ services: SERVICES });
});
afterAll(() => platform.stop());

function timetable(trainNumber, station, more = {}, row = {}) {
  const stops = ['HKI', station, 'RI'].map((code) => ({ station: code, track: '4' }));
  const train = buildTimetable({ trainNumber, departsAt: SOON, stops });
  return { ...train, ...more, timeTableRows: train.timeTableRows.map((one) => ({ ...one, ...row })) };
}

const route = (trainNumber, station, track) => buildRouteSet({ at: Date.now(), trainNumber, station, track });

/** Keeps a board as a screen would. */
function newScreen() {
  const screen = { events: [], calls: new Map(), stale: false };
  const take = ({ type, data }) => {
    if (data.stale) screen.wasStale = true;
    if (type === 'status') return void (screen.stale = data.stale);
    screen.events.push(type);
    if (type === 'board') screen.calls = new Map(data.calls.map((one) => [one.callId, one]));
    else if (data.removed) screen.calls.delete(data.callId);
    else screen.calls.set(data.callId, data);
  };
  const row = (train) => [...screen.calls.values()].find((one) => one.trainNumber === train)?.departure;
  return Object.assign(screen, { take, row });
}

async function overHttp(path) {
  const screen = newScreen();
  const stop = new AbortController();
  const response = await fetch(`${platform.httpUrl}/api/v1/stations/${path}`, { signal: stop.signal });
  const parser = createParser({
    onEvent: ({ event, data }) => screen.take({ type: event, data: JSON.parse(data) }),
  });
  void (async () => {
    for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) parser.feed(chunk);
  })().catch(() => undefined);
  return Object.assign(screen, { status: response.status, stop: () => stop.abort() });
}

async function overNats(nats, station) {
  const screen = newScreen();
  const watch = await watchStation(nats, station, screen.take);
  return Object.assign(screen, { stop: () => watch.stop() });
}

const boardOf = async (station) => (await call(platform.httpUrl, `stations/${station}/board`)).body.calls;

it('gives a screen the board, and then each change of track, time and cancellation', async () => {
  await platform.send('timetable', timetable('1', 'PSL'));
  const screen = await overHttp('psl/board/live');
  await waitFor(() => screen.row('1')?.shownTrack === '4');

  await platform.send('routeset', route('1', 'PSL', '5'));
  await waitFor(() => screen.row('1').shownTrack === '5');
  const { departureDate } = timetable('1', 'PSL');
  const override = {
    trainNumber: '1',
    departureDate,
    stationCode: 'PSL',
    action: 'HIDE',
    reason: 'Not known',
  };
  await platform.send('override', override);
  await waitFor(() => screen.row('1').hidden && screen.row('1').shownTrack === null);
  expect(screen.row('1').lastChange).toBeUndefined();
  const liveEstimateTime = new Date(SOON + 1_200_000).toISOString();
  await platform.send('timetable', timetable('1', 'PSL', { version: 2 }, { liveEstimateTime }));
  await waitFor(() => screen.row('1').estimatedTime === liveEstimateTime);
  await platform.send('timetable', timetable('2', 'PSL'));
  await waitFor(() => screen.row('2'));
  await platform.send(
    'timetable',
    timetable('2', 'PSL', { version: 2, cancelled: true }, { cancelled: true }),
  );
  await waitFor(() => screen.row('2').cancelled);
  await platform.send('timetable', timetable('2', 'KE', { version: 3 }));
  await waitFor(() => !screen.row('2'));

  expect([...screen.calls.values()]).toEqual(await boardOf('PSL'));
  expect(screen.events.lastIndexOf('board')).toBe(0);
  screen.stop();
});

it("is stale while its own station's sender is held, and no other screen is", async () => {
  await platform.send('timetable', [timetable('5', 'TPE'), timetable('6', 'OL')]);
  await platform.send('routeset', route('5', 'TPE', '4'), { sender: 'esko' });
  await platform.send('routeset', route('6', 'OL', '4'), { sender: 'mipro' });
  const held = [await overHttp('TPE/board/live'), await overNats(platform.nc, 'TPE')];
  const other = await overHttp('OL/board/live');
  await waitFor(() => [...held, other].every(({ stale, calls }) => !stale && calls.size > 0));
  other.wasStale = false;

  await call(platform.httpUrl, 'senders/esko/pause', { method: 'PUT' });
  const verdict = platform.send('routeset', route('5', 'TPE', '2'), { sender: 'esko' });
  await waitFor(() => held.every(({ stale }) => stale));
  held.push(await overHttp('TPE/board/live'));
  await waitFor(() => held.at(-1).stale);
  await call(platform.httpUrl, 'senders/esko/pause', { method: 'DELETE' });
  await verdict;
  await waitFor(() => held.every(({ stale, row }) => !stale && row('5').shownTrack === '2'));
  expect(other.wasStale).toBe(false);
  for (const screen of [...held, other]) await screen.stop();
});

it("has room for a station's usual board, however many periods a caller asks for", async () => {
  const periods = Array.from({ length: 101 }, (_, index) => new Date(SOON + index).toISOString());
  const crowd = await Promise.all(periods.map((from) => overHttp(`OL/board/live?from=${from}`)));
  expect(crowd.filter(({ status }) => status === 503)).toHaveLength(1);
  const screens = [await overHttp('RI/board/live'), await overHttp('KV/board/live')];
  expect(screens.map(({ status }) => status)).toEqual([200, 200]);
  for (const screen of [...crowd, ...screens]) screen.stop();
  (
    await waitFor(() =>
      overHttp('OL/board/live?from=2026-03-02T10:00:00Z').then((one) => one.status === 200 && one),
    )
  ).stop();
});

it('filters /live by station, and names a parameter that it does not know', async () => {
  const live = await listen(`${platform.httpUrl}/api/v1/live?station=tkl&kinds=routeset`);
  await platform.send('routeset', [route('7', 'PSL', '1'), route('8', 'TKL', '1')]);
  await waitFor(() => live.events.length > 0);
  live.stop();
  expect(live.events.map(({ data }) => data.trainNumber)).toEqual(['8']);

  const answer = await call(platform.httpUrl, 'stations?colour=red&ty%C3%B6%0A=1');
  expect(answer).toMatchObject({
    status: 400,
    body: { detail: expect.stringMatching(/"colour"; this route takes asOf/) },
  });
  expect(await call(platform.httpUrl, 'stations?_=1')).toMatchObject({ status: 200 });
});

it('runs the example screen', async () => {
  await platform.send('timetable', timetable('3', 'HY'));
  const env = { ...process.env, KULKUTIE_NATS_URL: platform.natsUrl };
  const child = spawn(process.execPath, [packageFile('examples', 'screen.mjs'), 'HY'], { env });
  let printed = '';
  child.stdout.on('data', (text) => (printed += text));
  try {
    await waitFor(() => printed.includes('3 to RI  track 4'));
    await platform.send('routeset', route('3', 'HY', '2'));
    await waitFor(() => printed.includes('3 to RI  track 2'));
    child.kill('SIGINT');
    expect(await waitFor(() => child.exitCode !== null && { code: child.exitCode })).toEqual({ code: 0 });
  } finally {
    child.kill();
  }
});

it('refuses a station or a period that cannot be', async () => {
  await expect(watchStation(platform.nc, 'P.>', () => undefined)).rejects.toThrow('is no station code');
  await expect(watchStation(platform.nc, 'PSL', () => undefined, { from: 'soon' })).rejects.toThrow(
    'from is "soon"',
  );
});

it('gives all to each screen that shares a key, across restarts of api and NATS', async () => {
  const folder = tempFolder();
  const env = {
    KULKUTIE_ACCESS: join(folder, 'access.json'),
    KULKUTIE_NATS_CREDS: join(folder, 'platform.nk'),
  };
  await runCli(['access', 'init'], { env });
  await runCli(['access', 'add', 'subscriber', 'screens', '--destination', 'miku'], { env });
  const guarded = await startPlatform({ env, services: SERVICES });
  const authenticator = authenticatorOf(join(folder, 'subscriber-screens.nk'));
  const connections = await Promise.all(
    [1, 2].map(() => connect(guarded.natsUrl, { authenticator, reconnectTimeWait: 200 })),
  );
  try {
    await guarded.send('timetable', timetable('4', 'JÄS'));
    const screens = await Promise.all(connections.map((nats) => overNats(nats, 'jäs')));
    const allShow = (track) =>
      waitFor(() => screens.every((one) => one.row('4')?.shownTrack === track && !one.stale));
    await guarded.send('routeset', route('4', 'JÄS', '1'));
    await allShow('1');
    expect(screens.map(({ events }) => events.at(-1))).toEqual(['call', 'call']);

    await guarded.kill('api');
    await guarded.send('routeset', route('4', 'JÄS', '2'));
    await allShow('2');

    const wentStale = waitFor(() => screens.every(({ stale }) => stale));
    await guarded.kill('nats-server');
    await wentStale;
    await waitFor(() => guarded.send('routeset', route('4', 'JÄS', '3')));
    await allShow('3');
  } finally {
    await Promise.all(connections.map((nats) => nats.close()));
    await guarded.stop();
    removeFolder(folder);
  }
}, 120_000);
