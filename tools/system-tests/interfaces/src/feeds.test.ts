import { readFileSync } from 'node:fs';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { call } from '@kulkutie/system-fixtures';
import { sharedData, startPlatform, waitFor, withSharedData } from '@kulkutie/testing';
import {
  brokenRules,
  instantOf,
  readGtfs,
  readRealtime,
  readSiri,
  SIRI_SCHEMAS,
  siriSchemaErrors,
} from './feed-readers.fixture';

const PATHS = ['gtfs/feed.zip', 'gtfs-rt/trip-updates', 'gtfs-rt/alerts', 'siri/et'];
const NAMES = { HKI: 'Helsinki asema', PSL: 'Pasila asema', TKL: 'Tikkurila, "<&>"', KE: 'Kerava' };
const MINUTE = 60_000;
const siriDocuments = [];
let platform;

const get = (path, headers?) => fetch(`${platform.httpUrl}/api/v1/${path}`, { headers });
const station = (stationShortCode, stationName) => ({
  stationShortCode,
  stationName,
  latitude: 60.2,
  longitude: 24.9,
});

async function send(kind, body) {
  const { status } = await call(platform.httpUrl, `ingest/${kind}`, { body });
  expect(status).toBe(200);
}

function timetable(
  trainNumber,
  departsAt,
  codes = Object.keys(NAMES),
  change: (row, index) => object = () => ({}),
) {
  const stops = codes.map((code) => ({ station: code, track: '4', minutesFromPrevious: 30 }));
  const train = buildTimetable({ trainNumber, departsAt: +new Date(departsAt), stops });
  return {
    ...train,
    timeTableRows: train.timeTableRows.map((row, index) => ({ ...row, ...change(row, index) })),
  };
}

/** All four feeds, once `isReady` holds for them. They must then break no rule. */
async function feeds(date, isReady) {
  const all = await waitFor(async () => {
    const answers = await Promise.all(PATHS.map((path) => get(date ? `${path}?date=${date}` : path)));
    const [zip, updates, alerts, xml] = await Promise.all(
      answers.map(async (one) => Buffer.from(await one.arrayBuffer())),
    );
    const read = {
      gtfs: readGtfs(zip),
      updates: readRealtime(updates),
      alerts: readRealtime(alerts),
      siri: readSiri(xml),
    };
    const of = (train) => {
      const isIts = (id) => id.split('_')[1] === train;
      const update = read.updates.entity.find(({ id }) => isIts(id))?.tripUpdate;
      const journey = read.siri.find((one) =>
        isIts(one.DatedVehicleJourneyRef ?? one.EstimatedVehicleJourneyCode),
      );
      return {
        times: read.gtfs.stop_times.filter(({ trip_id }) => isIts(trip_id)),
        trip: update?.trip,
        stops: update?.stopTimeUpdate ?? [],
        alerts: read.alerts.entity.filter(({ id }) => isIts(id)).map(({ alert }) => alert),
        journey,
        calls: journey?.calls ?? [],
      };
    };
    const found = { ...read, xml, of, warning: answers[0].headers.get('kulkutie-warning') };
    return isReady(found) && found;
  });
  expect(brokenRules(all)).toEqual([]);
  siriDocuments.push(all.xml);
  return all;
}
const inAll =
  (train) =>
  ({ of }) =>
    of(train).times.length > 0 && of(train).trip && of(train).journey;
const english = ({ descriptionText }) =>
  descriptionText.translation.find(({ language }) => language === 'en').text;

beforeAll(async () => {
  platform = await startPlatform({ services: ['ingest', 'validation', 'routing', 'miku', 'api'] });
  await send(
    'stations',
    Object.entries(NAMES).map(([code, name]) => station(code, name)),
  );
});
afterAll(() => platform?.stop());

it('gives well-formed feeds of a day with no trains', async () => {
  const { gtfs, updates, siri } = await feeds('2001-01-01', () => true);
  expect([gtfs.trips, updates.entity, siri]).toEqual([[], [], []]);
});

it("follows the present: a track change with no estimate, and an operator's overrides", async () => {
  const train = timetable('27', Date.now() + 10 * MINUTE);
  const { trainNumber, departureDate } = train;
  await send('timetable', [
    train,
    { ...timetable('3001', Date.now()), trainCategory: 'Cargo' },
    timetable('29', Date.now() - 300 * MINUTE),
  ]);
  const before = await feeds(undefined, inAll('27'));
  expect(before.siri.map((journey) => journey.VehicleRef)).toEqual(['27']);
  expect(before.gtfs.trips.map((trip) => trip.trip_short_name).sort()).toEqual(['27', '29']);
  const etags = await Promise.all(PATHS.map(async (path) => (await get(path)).headers.get('etag')));
  const statuses = () =>
    Promise.all(PATHS.map(async (path, n) => (await get(path, { 'if-none-match': etags[n] })).status));
  expect(await statuses()).toEqual([304, 304, 304, 304]);

  const shownAs = async (id, words) => {
    const { of, updates } = await feeds(undefined, ({ of }) => {
      const { stops, calls, alerts } = of('27');
      return (
        stops[1].stopTimeProperties?.assignedStopId === id &&
        calls[1].StopPointRef === id &&
        alerts.some((alert) => english(alert).includes(words))
      );
    });
    return { ...of('27'), timestamp: updates.header.timestamp };
  };
  await send(
    'routeset',
    buildRouteSet({ trainNumber, departureDate, at: Date.now(), station: 'PSL', track: '9' }),
  );
  const routed = await shownAs('PSL_9', 'track 9');
  expect(routed.stops[1]).toEqual({
    stopSequence: 2,
    scheduleRelationship: 'NO_DATA',
    stopTimeProperties: { assignedStopId: 'PSL_9' },
  });
  expect(routed.calls[1]).toMatchObject({
    ArrivalPlatformName: '9',
    DeparturePlatformName: '9',
    AimedQuayRef: 'PSL_4',
    ExpectedQuayRef: 'PSL_9',
  });
  expect(routed.calls[2].StopPointName).toBe(NAMES.TKL);
  expect(routed.timestamp).toBeGreaterThan(before.updates.header.timestamp);
  // The GTFS that a planner already has knows the new platform.
  expect(await statuses()).toEqual([304, 200, 200, 200]);

  const override = { trainNumber, departureDate, stationCode: 'PSL', reason: 'Phoned by Virtanen' };
  await send('override', { ...override, action: 'SET', track: '6' });
  expect(JSON.stringify(await shownAs('PSL_6', 'track 6'))).not.toContain('Virtanen');
  await send('override', { ...override, action: 'HIDE' });
  expect((await shownAs('PSL_0', 'announced later')).calls[1]).not.toHaveProperty('DeparturePlatformName');
});

it('tells of a cancelled train, one cut short, a ring, and times that run backwards', async () => {
  const at = Date.parse('2026-02-02T10:00Z');
  const after = (minutes) => new Date(at + minutes * MINUTE).toISOString();
  const estimates = [
    { liveEstimateTime: after(50) },
    { actualTime: after(33) },
    { actualTime: after(35) },
    { liveEstimateTime: after(34) },
  ];
  await send('timetable', [
    { ...timetable('1', at), cancelled: true },
    timetable('2', at, undefined, (_, index) => ({ cancelled: index > 3 })),
    timetable('3', at, ['HKI', 'PSL', 'TKL', 'PSL', 'HKI']),
    timetable('4', at, undefined, (_, index) => estimates[index]),
  ]);
  await send('override', {
    trainNumber: '3',
    departureDate: '2026-02-02',
    stationCode: 'PSL',
    scheduledTime: after(92),
    action: 'SET',
    track: '31',
    reason: 'Works',
  });
  const { of } = await feeds(
    '2026-02-02',
    (all) =>
      inAll('4')(all) &&
      all.of('3').alerts.length > 0 &&
      all.of('3').stops[3].stopTimeProperties.assignedStopId !== 'PSL_4' &&
      all.gtfs.stops.some(({ stop_id }) => stop_id === 'PSL_31'),
  );
  expect(of('1')).toMatchObject({
    trip: { scheduleRelationship: 'CANCELED' },
    journey: { Cancellation: 'true' },
    alerts: [{ effect: 'NO_SERVICE' }],
  });
  expect(of('2').stops.map((stop) => stop.scheduleRelationship)).toEqual([
    'NO_DATA',
    'NO_DATA',
    'NO_DATA',
    'SKIPPED',
  ]);
  expect(of('2').calls.slice(2)).toMatchObject([
    { DepartureBoardingActivity: 'noBoarding', DepartureStatus: 'cancelled' },
    { Cancellation: 'true' },
  ]);
  expect(of('2').calls[2]).not.toHaveProperty('ArrivalBoardingActivity');
  expect(of('2').alerts.map(english)).toEqual(['Cancelled stops: Kerava.']);
  expect(
    of('3')
      .stops.map((stop) => stop.stopTimeProperties.assignedStopId)
      .join(),
  ).toBe('HKI_4,PSL_4,TKL_4,PSL_31,HKI_4');
  expect(of('4').stops.map(({ arrival }) => arrival && arrival.time - at / 1000)).toEqual([
    undefined,
    33 * 60,
    65 * 60,
    95 * 60,
  ]);
  expect(of('4').calls.map(({ type }) => type)).toEqual([
    'RecordedCall',
    'RecordedCall',
    'EstimatedCall',
    'EstimatedCall',
  ]);
});

it.each([
  ['past midnight', '11', '2026-02-03T23:30+02:00', '20260203', '23:30:00'],
  ['as clocks go forward', '12', '2026-03-29T02:30+02:00', '20260329', '03:30:00'],
  ['as clocks go back', '13', '2025-10-26T00:30+03:00', '20251025', '24:30:00'],
])('keeps the times of a run %s', async (_, number, departs, startDate, clock) => {
  const train = timetable(number, departs);
  await send('timetable', train);
  const { times, trip, calls } = (await feeds(train.departureDate, inAll(number))).of(number);
  const arrives = Date.parse(train.timeTableRows.at(-1).scheduledTime);
  expect([trip.startDate, times[0].departure_time]).toEqual([startDate, clock]);
  expect([instantOf(startDate, times[3].arrival_time) * 1000, Date.parse(calls[3].AimedArrivalTime)]).toEqual(
    [arrives, arrives],
  );
});

it('names the stations that GTFS must leave out, until the register has them', async () => {
  await send('stations', [{ stationShortCode: 'ÄÄ', stationName: 'Ääri' }]);
  await send('timetable', timetable('31', Date.now(), ['HKI', 'ÄÄ', 'XYZ', 'KE']));
  const { of, warning } = await feeds(undefined, inAll('31'));
  expect([of('31').times.length, of('31').stops.length, of('31').calls.length]).toEqual([2, 2, 4]);
  expect(decodeURIComponent(warning)).toContain('XYZ, ÄÄ');
  const isTold = async () =>
    JSON.stringify((await call(platform.httpUrl, '/health')).body).includes('XYZ, ÄÄ');
  await waitFor(isTold);
  await send('stations', [station('ÄÄ', 'Ääri'), station('XYZ', 'Xyz')]);
  expect((await feeds(undefined, ({ of }) => of('31').times.length === 4)).warning).toBeNull();
  await waitFor(async () => !(await isTold()));
});

const REAL = ['0225', '0258', '0421'].map((time) => `live-trains/2025-02-17T${time}Z.json`);
const RING = 'timetables/ring-rail-2019-02-16.json';
withSharedData(
  it,
  'stations.json',
  RING,
  ...REAL,
)(
  'breaks no rule on real trains, and has their track changes',
  async () => {
    await send('stations', readFileSync(sharedData('stations.json')));
    for (const file of [RING, ...REAL]) await send('timetable', readFileSync(sharedData(file)));
    const moves = { 460: 'PRI_2', 466: 'PRI_1', 140: 'JÄS_1', 9622: 'RI_7', 9909: 'RI_5' };
    const { gtfs } = await feeds('2025-02-17', ({ of }) =>
      Object.entries(moves).every(
        ([train, id]) =>
          of(train).stops.some((stop) => stop.stopTimeProperties?.assignedStopId === id) &&
          of(train).calls.some((one) => one.ExpectedQuayRef === id) &&
          of(train).alerts.length > 0,
      ),
    );
    expect(gtfs.trips.length).toBeGreaterThan(300);
    await feeds('2025-02-16', ({ siri }) => siri.length > 0);
    await feeds('2019-02-16', ({ siri }) => siri.length === 24);
  },
  180_000,
);

withSharedData(it, SIRI_SCHEMAS)('has given only SIRI that the official schemas accept', async () => {
  const spoiled = siriDocuments.at(-1).toString().replace('<Order>1<', '<Order>first<');
  const errors = await siriSchemaErrors([spoiled, ...siriDocuments]);
  expect(errors.filter((error) => !error.startsWith('et0.xml')).slice(0, 5)).toEqual([]);
  expect(errors.join()).toContain("'first'");
});
