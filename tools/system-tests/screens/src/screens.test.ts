import { createParser } from 'eventsource-parser';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { call, listen } from '@kulkutie/system-fixtures';
import { startPlatform, waitFor } from '@kulkutie/testing';

const SOON = Math.round(Date.now() / 1000) * 1000 + 600_000;
let platform;

beforeAll(async () => {
  platform = await startPlatform({ services: ['ingest', 'validation', 'routing', 'miku', 'api'] });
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
  return Object.assign(screen, { stop: () => stop.abort() });
}

const boardOf = async (station) => (await call(platform.httpUrl, `stations/${station}/board`)).body.calls;

it('gives a screen the board, and then each change of track, time and cancellation', async () => {
  await platform.send('timetable', timetable('1', 'PSL'));
  const screen = await overHttp('psl/board/live');
  await waitFor(() => screen.row('1')?.shownTrack === '4');

  await platform.send('routeset', route('1', 'PSL', '5'));
  await waitFor(() => screen.row('1').shownTrack === '5');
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

it('filters /live by station, and names a parameter that it does not know', async () => {
  const live = await listen(`${platform.httpUrl}/api/v1/live?station=tkl&kinds=routeset`);
  await platform.send('routeset', [route('7', 'PSL', '1'), route('8', 'TKL', '1')]);
  await waitFor(() => live.events.length > 0);
  live.stop();
  expect(live.events.map(({ data }) => data.trainNumber)).toEqual(['8']);

  const answer = await call(platform.httpUrl, 'stations?colour=red&ty%C3%B6%0A=1');
  expect(answer).toMatchObject({
    status: 200,
    headers: { 'kulkutie-ignored-parameters': 'colour, ty%C3%B6%0A' },
  });
});
