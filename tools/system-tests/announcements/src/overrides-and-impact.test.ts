import { helsinkiDay } from '@kulkutie/basics';
import { buildTimetable } from '@kulkutie/simulator';
import { call, exampleBytes } from '@kulkutie/system-fixtures';
import { startPlatform, type TestPlatform, waitFor } from '@kulkutie/testing';

const NOW = Date.now();
const DATE = helsinkiDay(NOW);
const minutes = (count: number) => new Date(NOW + count * 60_000).toISOString();
const json = (name: string) => JSON.parse(exampleBytes(name).toString());
const timetable = (track: string, version: number) => ({
  ...buildTimetable({
    trainNumber: '21',
    departsAt: NOW,
    stops: [
      { station: 'HKI', track: '8' },
      { station: 'TPE', track },
      { station: 'SK', track: '1' },
    ],
  }),
  version,
});
const toTampere = (track: string, messageId: number) => {
  const route = json('tampere-route.json');
  const routeEnd = {
    sectionId: `00${track}`,
    stationInformation: { ...route.routeEnd.stationInformation, commercialTrackId: track },
  };
  return { ...route, messageId, timeStamp: new Date().toISOString(), departureDate: DATE, routeEnd };
};

let platform: TestPlatform;
const get = async (path: string) => (await call(platform.httpUrl, path)).body;

beforeAll(async () => {
  platform = await startPlatform();
  await platform.send('elements', exampleBytes('elements.csv'));
  await platform.send('timetable', timetable('3', 1));
});
afterAll(() => platform.stop());

it('holds an override against a route, lists it, and lets it go', async () => {
  const miku = await platform.collect('miku');
  const override = (...args: string[]) =>
    platform.cli(['override', '21', DATE, ...args, '--sender', 'maija']);
  const refused = await override('OL', '--track', '2', '--reason', 'Lift');
  expect([refused.code, refused.stdout + refused.stderr]).toEqual([
    1,
    expect.stringContaining('does not call'),
  ]);
  expect(await override('TPE', '--track', '2', '--reason', 'Lift')).toMatchObject({ code: 0 });
  await platform.send('routeset', toTampere('1', 1));
  await waitFor(async () => (await get('overrides'))[0]?.call.arrival.overriddenRouteTrack === '1');
  expect(await get('overrides')).toMatchObject([
    { author: 'maija', reason: 'Lift', call: { arrival: { shownTrack: '2' } } },
  ]);

  const body = { trainNumber: 21, departureDate: DATE, stationCode: 'TPE', action: 'RELEASE' };
  expect(await call(platform.httpUrl, 'ingest/override?shownTrack=2', { body })).toMatchObject({
    status: 200,
  });
  expect((await miku.take(2, 'trackchange')).map(({ data }) => data)).toMatchObject([
    { previousTrack: '3', track: '2', source: 'OPERATOR' },
    { previousTrack: '2', track: '1', source: 'ROUTE', released: true },
  ]);
  await waitFor(async () => (await get('overrides')).length === 0);
  expect(JSON.stringify(await get(`audit/trains/${DATE}/21`))).toContain(
    'maija set track 2 for train 21 at TPE: Lift',
  );
});

it('names what a closure hits, before it is sent and after, and as the traffic changes', async () => {
  const liike = await platform.collect('liike');
  const [route] = await platform.send('routeset', toTampere('3', 2));
  const closure = {
    ...json('restriction.json'),
    rajoite: { tyyppi: 'SULJETTU_LIIKENNOINNILTA' },
    modified: minutes(-1),
    voimassaAlku: minutes(-1),
    voimassaLoppu: minutes(120),
  };
  const hit = { trainNumber: '21', departureDate: DATE, stationCode: 'TPE', severity: 'CONFLICT' };
  const both = { routes: [{ ...hit, routeSetId: route!.id }], calls: [hit] };
  const tried = async () =>
    (await call(platform.httpUrl, 'check/restriction', { body: closure })).body.results[0].impact;
  await waitFor(async () => (await tried()).calls.length > 0);
  expect(await tried()).toMatchObject(both);

  const [verdict] = await platform.send('restriction', closure);
  expect((await liike.take(1, 'restriction'))[0]!.data).toMatchObject({ change: { stationCodes: ['TPE'] } });
  expect(await liike.take(1, 'impact')).toMatchObject([
    { data: { ...hit, causedBy: verdict!.id, routeSetId: route!.id } },
  ]);
  await waitFor(async () => (await get('notifications/LR2001/impact')).calls);
  expect(await get('notifications/LR2001/impact')).toMatchObject(both);

  const move = async (track: string, conditions: string) => {
    const body = {
      trainNumber: 21,
      departureDate: DATE,
      stationCode: 'TPE',
      action: 'SET',
      track,
      reason: 'Work',
    };
    const { status, body: problem } = await call(platform.httpUrl, `ingest/override?${conditions}`, { body });
    return [status, problem.detail];
  };
  expect([await move('2', 'shownTrack=1'), await move('3', 'shownTrack=3&ifFree=true')]).toEqual([
    [409, 'train 21 at TPE is shown track 3 by now; look again'],
    [409, 'track 3 is closed by LR2001 by now; choose another'],
  ]);

  await platform.send('routeset', { ...toTampere('3', 3), routeType: 'C' });
  await platform.send('timetable', timetable('5', 2));
  await waitFor(async () => (await get('notifications/LR2001/impact')).calls.length === 0);
  expect((await get('notifications/LR2001/impact')).routes).toEqual([]);
  expect(await platform.cli(['replay', 'decide'])).toMatchObject({ code: 0 });
});
