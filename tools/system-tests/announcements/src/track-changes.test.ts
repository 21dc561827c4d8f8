import { readFileSync } from 'node:fs';
import { JUDGEMENT } from '@kulkutie/contracts';
import { type EventLog, openEventLog } from '@kulkutie/event-log';
import type { TrackChange } from '@kulkutie/kinds';
import { packageFile } from '@kulkutie/settings';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import {
  type Collector,
  sharedData,
  startPlatform,
  type TestPlatform,
  waitFor,
  withSharedData,
} from '@kulkutie/testing';

const DEPARTS_AT = Date.parse('2026-03-02T21:55:00Z');
const IC_1 = 'timetables/ic1-2020-07-15.json';

let platform: TestPlatform;
let miku: Collector<TrackChange>;
let log: EventLog;

beforeAll(async () => {
  platform = await startPlatform({ services: ['ingest', 'validation', 'routing', 'miku'] });
  miku = await platform.collect('miku');
  log = await openEventLog(`sqlite:${platform.dataDir}/log.sqlite`);
});

afterAll(async () => {
  await log.close();
  await platform.stop();
});

const example = (name: string): string => readFileSync(packageFile('examples', name), 'utf8');
const timetable = (trainNumber: string) =>
  buildTimetable({
    trainNumber,
    departsAt: DEPARTS_AT,
    stops: [
      { station: 'HKI', track: '8' },
      { station: 'PSL', track: '4' },
      { station: 'TKL', track: '2' },
    ],
  });
const toPasila = (trainNumber: string, track: string, second: number, departureDate?: string) =>
  buildRouteSet({ at: DEPARTS_AT + second * 1000, trainNumber, departureDate, station: 'PSL', track });

function changesOf(trainNumber: string, count: number) {
  return miku.take(
    count,
    ({ type, data }) => type === 'kulkutie.trackchange.v1' && data.trainNumber === trainNumber,
  );
}

/** Events come in log order, so once this change has come, any that was due before it has too. */
async function untilQuiet(trainNumber: string): Promise<void> {
  await platform.send('timetable', timetable(trainNumber));
  await platform.send('routeset', toPasila(trainNumber, '5', 0));
  await changesOf(trainNumber, 1);
}

withSharedData(it, IC_1)('tells MIKU that IC 1 goes to Pasila track 5', async () => {
  await platform.send('timetable', readFileSync(sharedData(IC_1)));
  const at = Date.parse('2020-07-15T03:53:10Z');
  const route = buildRouteSet({
    at,
    trainNumber: '1',
    departureDate: '2020-07-15',
    station: 'PSL',
    track: '5',
  });
  const [verdict] = await platform.send('routeset', route);
  const [change] = await changesOf('1', 1);
  expect(change!.subject).toBe('kulkutie.out.miku.trackchange.PSL.1');
  expect(change!.data).toEqual({
    change: 'CHANGED',
    trainNumber: '1',
    departureDate: '2020-07-15',
    stationCode: 'PSL',
    callId: '2020-07-15-1-PSL-1',
    source: 'ROUTE',
    appliesTo: ['ARRIVAL', 'DEPARTURE'],
    scheduledTime: '2020-07-15T03:57:00.000Z',
    plannedTrack: '4',
    previousTrack: '4',
    track: '5',
    routeSetAt: '2020-07-15T03:53:10.000Z',
    causedBy: verdict!.id,
    text: { fi: expect.stringContaining('IC 1'), sv: expect.any(String), en: expect.any(String) },
  });
});

it('announces a change once, and keeps shown tracks and waiting routes across a restart', async () => {
  await platform.send('stations', example('stations.json'));
  await platform.send('timetable', example('timetable.json'));
  await platform.send('routeset', example('route-set.json'));
  const [change] = await changesOf('27', 1);
  expect(change!.data.text.sv).toBe('Böle: spårändring. Tåg IC 27 stannar på spår 5 i stället för spår 4.');
  // The last one has no date, and comes after midnight in Helsinki.
  await platform.send('routeset', [
    toPasila('31', '5', 1, '2026-03-02'),
    toPasila('31', '6', 2, '2026-03-02'),
    toPasila('32', '7', 400),
  ]);
  await waitFor(async () => (await log.read('undated-2026-03-02-32')).some(({ type }) => type === JUDGEMENT));

  await platform.restart();
  expect(await platform.send('routeset', example('route-set.json'))).toMatchObject([{ status: 'duplicate' }]);
  await platform.send('routeset', { ...JSON.parse(example('route-set.json')), messageId: 1202 });
  await platform.send('timetable', [timetable('31'), timetable('32')]);
  await untilQuiet('39');

  expect(await changesOf('27', 1)).toHaveLength(1);
  expect(await changesOf('31', 1)).toMatchObject([
    { data: { change: 'CHANGED', previousTrack: '4', track: '6' } },
  ]);
  expect(await changesOf('32', 1)).toMatchObject([{ data: { departureDate: '2026-03-02', track: '7' } }]);
});

it('announces each change once and in order when miku is killed under traffic', async () => {
  const tracks = Array.from({ length: 600 }, (_, index) => String(5 + (index % 3)));
  const routes = tracks.map((track, second) => toPasila('41', track, second));
  await platform.send('timetable', timetable('41'));
  await platform.send('routeset', routes.slice(0, 300));
  await changesOf('41', 1);
  await platform.kill('miku');
  await platform.send('routeset', routes.slice(300));
  await untilQuiet('49');
  expect((await changesOf('41', 1)).map(({ data }) => data.track)).toEqual(tracks);
});
