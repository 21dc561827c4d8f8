import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { helsinkiDay } from '@kulkutie/basics';
import { Sender, sendInput } from '@kulkutie/client';
import { DigitrafficMock, infraList } from '@kulkutie/digitraffic-mock';
import { call, CORE_SERVICES, example } from '@kulkutie/system-fixtures';
import { removeFolder, sharedData, tempFolder, withSharedData } from '@kulkutie/test-basics';
import { eventually, runCli, startPlatform, waitFor } from '@kulkutie/testing';

const NOW = Date.now();
const TODAY = helsinkiDay(NOW);
const iso = (time) => new Date(time).toISOString();
const shift = NOW + 20 * 60_000 - Date.parse('2026-03-02T06:24Z');
const TRAIN = {
  ...JSON.parse(
    example('timetable.json').replace(/2026-03-02T[\d:.]+Z/g, (time) => iso(Date.parse(time) + shift)),
  ),
  departureDate: TODAY,
};
const WORK = { ...JSON.parse(example('tampere-track-work.json')), modified: iso(NOW - 60_000) };
const routeTo = (track, version) => ({
  version,
  messageId: String(version),
  messageTime: iso(Date.now()),
  trainNumber: '27',
  departureDate: TODAY,
  routeType: 'T',
  clientSystem: 'ESKO',
  routesections: [{ sectionId: `PSL_${track}`, stationCode: 'PSL', commercialTrackId: track }],
});

const folder = tempFolder();
let mock, platform, token, miku;
const api = (path) => call(platform.httpUrl, path, { headers: { authorization: `Bearer ${token}` } });
const get = async (path) => (await api(path)).body;
const changes = () => miku.events.filter(({ type }) => type.includes('trackchange')).map(({ data }) => data);
const numbersOf = async (path) => (await get(path)).map(({ trainNumber }) => trainNumber);

beforeAll(async () => {
  mock = await new DigitrafficMock().start();
  mock.stations = [{ stationShortCode: 'PSL', stationName: 'Pasila asema' }];
  const tunniste = '1.2.246.586.1.39.1';
  mock.infra.liikennepaikanosat = {
    [tunniste]: [{ tunniste, lyhenne: 'Psl', nimiSe: 'Böle', nimiEn: null }],
  };
  mock.infra.laiturit = infraList(
    Object.fromEntries(
      ['5', '7'].map((track) => [
        `37.${track}`,
        { kaupallinenNumero: track, tyyppi: 'henkilo', liikennepaikanOsa: tunniste },
      ]),
    ),
  );
  mock.putTrains([TRAIN]);
  mock.routeSets.push(routeTo('6', 1));
  mock.notifications.trackwork.push(WORK);
  const env = {
    KULKUTIE_ACCESS: join(folder, 'access.json'),
    KULKUTIE_NATS_CREDS: join(folder, 'platform.nk'),
  };
  await runCli(['access', 'init'], { env });
  token = (await runCli(['access', 'add', 'token', 'tester', '--role', 'reader'], { env })).stdout.trim();
  const services = [...CORE_SERVICES, 'miku', 'api', 'connector'];
  platform = await startPlatform({ env, services, args: ['--digitraffic', mock.url] });
  miku = await platform.collect('miku');
});

afterAll(async () => {
  await platform?.stop();
  mock.stop();
  removeFolder(folder);
});

it('announces a new route in Swedish too, and none from before its first start', async () => {
  const [planned] = await waitFor(async () => {
    const trains = await get(`trains/${TODAY}`);
    return trains.length > 0 && trains;
  });
  expect(planned).toMatchObject({ ...TRAIN, version: expect.any(Number) });
  await waitFor(() => mock.requests.some(({ path }) => path.endsWith('/routesets')));
  mock.routeSets.push(routeTo('5', 2));
  await waitFor(() => changes().length > 0);
  expect(changes()).toMatchObject([
    { previousTrack: '4', track: '5', text: { sv: expect.stringMatching(/^Böle: /) } },
  ]);

  const [moved] = await get(`trains?version=${planned.version}`);
  expect(moved.timeTableRows[1]).toEqual({ ...planned.timeTableRows[1], commercialTrack: '5' });
  expect(await get(`trains?version=${moved.version}`)).toEqual([]);
  expect(await get('trains')).toEqual([moved]);
  expect(await get('live-trains/station/hki/psl')).toEqual([moved]);
  expect(await get('live-trains/station/PSL/HKI')).toMatchObject({ code: 'TRAIN_NOT_FOUND' });
  await eventually(async () =>
    expect(await get('trackwork-notifications/status')).toMatchObject([{ version: WORK.version }]),
  );
  await waitFor(async () => (await get('/health')).services.connector === 'working');
});

it('names a faulty feed in health, and loses nothing through that and a crash', async () => {
  mock.fault = (path) => (path.includes('routesets') ? { status: 503 } : undefined);
  const problem = await waitFor(async () =>
    (await get('/health')).problems.find((text) => text.includes('503')),
  );
  expect(problem).toMatch(/behind Digitraffic's route sets: .* answered 503/);
  mock.routeSets.push(routeTo('7', 3));
  mock.fault = undefined;
  await platform.kill('connector');
  await waitFor(() => changes().length > 1);
  expect(changes().map(({ track }) => track)).toEqual(['5', '7']);
  expect(mock.requests.filter(({ path }) => path.endsWith(`/trains/${TODAY}`)).length).toBeLessThan(2);
});

it('says what the register cannot place, until its elements come', async () => {
  await eventually(async () =>
    expect((await get('/health')).notes).toEqual(
      expect.arrayContaining([
        expect.stringContaining('raiteet.json answered 404'),
        expect.stringContaining('cannot place 1 of the 1'),
      ]),
    ),
  );
  expect(await get('register/coverage')).toMatchObject({
    notifications: { inForce: 1, placed: 0 },
    sections: { seen: 2, matched: 0, missing: [{ name: 'PSL PSL_5' }, { name: 'PSL PSL_7' }] },
  });
  expect((await get('notifications')).notifications[0].unplaced).toContain('1.2.246.586.1.24.118630');

  const switches = ['118630', '118640', '118652'].map((id, nth) => [`24.${id}`, { nimi: `TPE V${nth}` }]);
  mock.infra.elementit = infraList(Object.fromEntries(switches));
  mock.infra.raiteet = infraList({ '44.121862': { tunnus: 'TPE 008' }, '44.5': { tunnus: 'PSL 005' } });
  await platform.kill('connector');
  await eventually(async () =>
    expect(await get('register/coverage')).toMatchObject({
      notifications: { placed: 1 },
      sections: { matched: 1 },
    }),
  );
  await eventually(async () =>
    expect((await platform.cli(['status'])).stdout).toMatch(/1 of 1 in force +1 of 2/),
  );
  const metrics = await fetch(`${platform.httpUrl}/metrics`, {
    headers: { authorization: `Bearer ${token}` },
  });
  expect((await metrics.text()).match(/^kulkutie_register_.*/gm)).toEqual([
    'kulkutie_register_notifications{placed="true"} 1',
    'kulkutie_register_notifications{placed="false"} 0',
    'kulkutie_register_sections{matched="true"} 1',
    'kulkutie_register_sections{matched="false"} 1',
  ]);
});

it('withdraws the track of a route to a platform that does not exist, and asks the desk', async () => {
  mock.routeSets.push({ ...routeTo('99', 4), messageId: '0', clientSystem: null });
  await waitFor(() => changes().length > 2);
  expect(changes()[2]).toMatchObject({ change: 'WITHDRAWN', track: '7' });
  expect((await get('hits')).unknownPlatforms).toMatchObject([{ trainNumber: '27', track: '99' }]);
  mock.routeSets.push(routeTo('7', 5));
  await eventually(async () => expect((await get('hits')).unknownPlatforms).toEqual([]));
  // The route that named no CTC system has left none to go silent.
  for (const path of ['overview', 'status/parties'])
    expect((await get(path)).clientSystems).toMatchObject([{ name: 'ESKO' }]);
});

withSharedData(
  describe,
  'live-trains',
  'timetables',
  'stations.json',
  'infra-liikennepaikanosat.json',
)('real data', () => {
  const read = (path) => JSON.parse(readFileSync(sharedData(path), 'utf8'));
  const filesIn = (name) =>
    readdirSync(sharedData(name))
      .map((file) => `${name}/${file}`)
      .sort();
  const nameOf = ({ departureDate, trainNumber }) => `${departureDate}/${trainNumber}`;
  const isSame = (a, b) => isDeepStrictEqual({ ...a, version: 0 }, { ...b, version: 0 });
  async function send(kind, path) {
    const sender = new Sender(platform.nc, 'test');
    const statuses = [];
    for await (const { results } of sendInput(sender, kind, readFileSync(sharedData(path)))) {
      statuses.push(...results.map(({ status }) => status));
    }
    sender.close();
    return statuses;
  }

  it("takes infra-api's operating points, and gives the stations back", async () => {
    expect(await send('elements', 'infra-liikennepaikanosat.json')).toEqual(Array(89).fill('accepted'));
    await send('stations', 'stations.json');
    const byCode = (stations) =>
      Object.fromEntries(stations.map((station) => [station.stationShortCode, station]));
    expect(byCode(await get('metadata/stations'))).toEqual(byCode(read('stations.json')));
  });

  it('gives every version of every train back, field for field', async () => {
    const [first, ...later] = filesIn('live-trains');
    mock.putTrains(read(first));
    let compared = 0;
    for (const file of [first, ...later, ...filesIn('timetables')]) {
      if (file !== first) await send('timetable', file);
      const sent = [read(file)].flat();
      const dates = [...new Set(sent.map(({ departureDate }) => departureDate))];
      let differing;
      // A moved track shows once miku has judged it.
      await waitFor(async () => {
        const served = (
          await Promise.all(dates.map((date) => get(`trains/${date}?include_deleted=true`)))
        ).flat();
        const byName = new Map(served.map((train) => [nameOf(train), train]));
        differing = sent.filter((train) => !isSame(byName.get(nameOf(train)), train)).map(nameOf);
        return differing.length === 0;
      }).catch(() => undefined);
      expect({ file, differing }).toEqual({ file, differing: [] });
      compared += sent.length;
    }
    expect(compared).toBeGreaterThan(1700);
  }, 120_000);

  it('finds the trains between two stations', async () => {
    const period = 'startDate=2025-02-17T04:00:00Z&endDate=2025-02-17T06:00:00Z';
    const trains = await get(`live-trains/station/HKI/TPE?${period}`);
    const leaves = trains.map(({ timeTableRows }) => timeTableRows[0].scheduledTime);
    expect(leaves.length).toBeGreaterThan(2);
    expect(leaves).toEqual(
      leaves.filter((time) => time >= '2025-02-17T04' && time <= '2025-02-17T06:00:01').sort(),
    );
    expect(await numbersOf('live-trains/station/HKI/JNS?departure_date=2020-07-15')).toEqual([1]);
  });
});

it.each([
  ['live-trains', [27]],
  ['trains/latest/27', [27]],
  ['trains/latest/28', []],
  [`live-trains/station/HKI/PSL?date=${TODAY}`, [27]],
  ['live-trains?station=PSL', [27]],
  ['live-trains?station=OL', []],
  ['live-trains/station/PSL?train_categories=Commuter', []],
  ['live-trains/station/PSL?train_categories=Commuter,Long-distance', [27]],
  ['live-trains/station/HKI?departing_trains=0', []],
  ['live-trains/station/HKI?minutes_before_departure=5', [27]],
  ...[5, 30].map((minutes) => [
    `live-trains/station/HKI?minutes_before_departure=${minutes}&minutes_after_departure=0&minutes_before_arrival=0&minutes_after_arrival=0`,
    minutes > 20 ? [27] : [],
  ]),
  [`trains/${TODAY}/27?version=99999999`, []],
])('chooses as Digitraffic does for %s', async (path, numbers) => {
  expect(await numbersOf(path)).toEqual(numbers);
});

it.each([
  ['live-trains/station/PSL?arriving_trains=999', 'from 1 to 1000'],
  ['live-trains/station/HKI/PSL?endDate=2026-01-01', 'endDate needs startDate'],
  ['live-trains/station/HKI/PSL?startDate=2026-01-01&endDate=2026-01-09', 'less than 3 days'],
])('refuses %s', async (path, cause) => {
  expect(await api(path)).toMatchObject({ status: 400, body: { detail: expect.stringContaining(cause) } });
});

it('has followed all its feeds with no warning from Node', async () => {
  expect((await platform.halt()).stderr).not.toMatch(/\(node:\d+\)/);
});
