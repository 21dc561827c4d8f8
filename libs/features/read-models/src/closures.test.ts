import { Judge } from '@kulkutie/announcing';
import { definitionOf } from '@kulkutie/kinds';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { DATE, MINUTE, NOON, startLog } from './log.fixture';
import { openReadModels } from './open-read-models';
import { latestTrackChanges } from './queries/alerts';
import { findNotifications } from './queries/find-notifications';
import { hitsToAcknowledge } from './queries/hits';
import { overridesInForce } from './queries/overrides';
import { platformsFor } from './queries/platforms';
import { viewOfRun } from './queries/run-views';
import { stationBoard } from './queries/station-board';

const at = (minutes) => NOON + minutes * MINUTE;
const iso = (minutes) => new Date(at(minutes)).toISOString();
const trackId = (track) => `1.2.246.586.1.44.${track}`;

let given, models, judge;
const view = async () => (await models.catchUp(), models.view());

async function send(type, data, stream?) {
  const added = await given.add(type, data, {}, stream);
  const [{ position, type: whole }] = await given.log.read(added.stream, { from: added.revision, limit: 1 });
  await judge.handle([{ ...added, type: whole, position, time: new Date(added.at).toISOString(), data }]);
}

const train = (trainNumber, minutes, track, more = {}) => {
  const stops = ['PSL', 'TKL'].map((station) => ({ station, track }));
  const timetable = {
    ...buildTimetable({ trainNumber, departsAt: at(minutes), stops }),
    latest: true,
    ...more,
  };
  return send('timetable', timetable, `timetable-${DATE}-${trainNumber}`);
};
const override = (more) =>
  send('override', { trainNumber: '1', departureDate: DATE, stationCode: 'PSL', author: 'Päivi', ...more });
const routeTo = (track) =>
  send('routeset', buildRouteSet({ at: NOON, trainNumber: '1', departureDate: DATE, station: 'PSL', track }));

const close = (track, more = {}) =>
  given.add('restriction', {
    id: `1.2.246.586.7.2.${track}`,
    version: 1,
    state: 'SENT',
    limitation: 'CLOSED_FROM_TRAFFIC',
    modified: iso(0),
    startDate: iso(2),
    endDate: iso(60),
    change: { latest: true },
    locations: [
      {
        operatingPointId: '1.2.246.586.1.39.1',
        identifierRanges: [
          {
            elementRanges: [{ elementId1: 'a', elementId2: 'b', trackIds: [trackId(track)], specifiers: [] }],
          },
        ],
      },
    ],
    ...more,
  });

const hits = async (minutes) => hitsToAcknowledge(await view(), at(minutes));
const desk = async (minutes) =>
  (await hits(minutes)).closures.flatMap(({ inForce, hits }) =>
    hits.map(({ call, route, acknowledgedBy }) =>
      [inForce ? 'closed' : 'closing', route && 'route', (call ?? route).trainNumber, acknowledgedBy]
        .filter(Boolean)
        .join(' '),
    ),
  );

beforeEach(async () => {
  given = await startLog();
  judge = new Judge({ source: given.log, journal: given.log, setAside: (_, error) => Promise.reject(error) });
  models = await openReadModels(given.settings, given.log);
  for (const track of ['4', '5'])
    await given.add('elements', { id: trackId(track), kind: 'track', station: 'PSL', name: `00${track}` });
  await train('1', 10, '4');
  await train('2', 30, '4');
  await train('3', 90, '4');
  await close('4');
});
afterEach(async () => {
  models.close();
  await given.stop();
});

it('lists every train from when a closure is known, and again when it comes into force', async () => {
  await routeTo('4');
  expect(await desk(1)).toEqual(['closing 1', 'closing 2', 'closing route 1']);
  for (const { id } of (await hits(1)).closures[0].hits)
    await given.add('acknowledgement', { eventId: id, author: 'maija' });
  await train('4', 40, '4');
  expect(await desk(1)).toEqual(['closing 1 maija', 'closing 2 maija', 'closing 4', 'closing route 1 maija']);
  expect(await desk(3)).toEqual(['closed 1', 'closed 2', 'closed 4']);
});

it('drops a train that is moved or has gone, and a closure that has ended', async () => {
  expect(await desk(3)).toEqual(['closed 1', 'closed 2']);
  expect(await desk(20)).toEqual(['closed 2']);
  await override({ action: 'SET', track: '5', reason: 'Closed' });
  expect(await desk(3)).toEqual(['closed 2']);
  await given.add('conflict', {
    notificationId: '1.2.246.586.7.2.4',
    stationCode: 'PSL',
    routeSetAt: iso(3),
  });
  expect([(await hits(3)).ended, (await hits(60)).ended]).toEqual([[], ['1.2.246.586.7.2.4']]);
  await close('4', { version: 2, finished: iso(3) });
  expect(await hits(4)).toMatchObject({ closures: [], ended: ['1.2.246.586.7.2.4'] });
});

it.each([
  ['a route', () => routeTo('6')],
  ['an override', () => override({ action: 'SET', track: '6', reason: 'Closed' })],
  ['a version', () => train('1', 10, '6', { version: 2 })],
])('lists a train that %s moves onto a closed track', async (_, move) => {
  await given.add('elements', { id: trackId('6'), kind: 'track', station: 'PSL', name: '006' });
  await given.add('elements', { id: '1.2.246.586.1.17.6', kind: 'platform', station: 'PSL', name: '6' });
  await close('6');
  await move();
  const { closures } = await hits(3);
  expect(
    closures.map(({ hits }) => hits.map(({ call }) => `${call.trainNumber} on ${call.shownTrack}`)),
  ).toEqual([['2 on 4'], ['1 on 6']]);
});

it('lists no lesser restriction, and a closure whose element comes after it', async () => {
  await close('4', { version: 2, limitation: 'TEMPORARY_SPEED_LIMIT' });
  await train('6', 10, '6');
  await close('6');
  expect(await desk(3)).toEqual([]);
  await given.add('elements', { id: trackId('6'), kind: 'track', station: 'PSL', name: '006' });
  expect(await desk(3)).toEqual(['closed 6']);
});

it("tells which of the register's and the timetables' platforms are closed or taken", async () => {
  for (const name of ['5', '8', '10'])
    await given.add('elements', { id: `1.2.246.586.1.17.${name}`, kind: 'platform', station: 'PSL', name });
  await close('5');
  await train('6', 12, '6');
  await train('7', 13, '7');
  await train('8', 10, '8', { trainType: 'T', trainCategory: 'Cargo' });
  await train('9', 10, '9', { trainType: 'T', trainCategory: 'Cargo' });
  const now = await view();
  expect(
    await platformsFor(now, viewOfRun(now, { trainNumber: '1', departureDate: DATE }).calls[0], NOON),
  ).toEqual([
    { track: '4', closedBy: '1.2.246.586.7.2.4' },
    { track: '5', closedBy: '1.2.246.586.7.2.5' },
    { track: '6', takenBy: '6' },
    { track: '7' },
    { track: '8', takenBy: '8' },
    { track: '10' },
  ]);
});

describe('an overdue train', () => {
  const overdue = (trainNumber, track, edit) => {
    const stops = ['HKI', 'PSL', 'TKL'].map((station) => ({ station, track }));
    const { timeTableRows } = buildTimetable({ trainNumber, departsAt: at(-15), stops });
    Object.assign(timeTableRows[1], edit);
    return train(trainNumber, -15, track, { timeTableRows });
  };
  const platforms = async (trainNumber, minutes) => {
    const now = await view();
    const { calls } = viewOfRun(now, { trainNumber, departureDate: DATE });
    return platformsFor(
      now,
      calls.find(({ stationCode }) => stationCode === 'PSL'),
      at(minutes),
    );
  };

  it('is hit by a later closure while its delay is unknown, and is offered what is open and free now', async () => {
    await overdue('6', '4', { unknownDelay: true });
    await train('7', 9, '7');
    await train('8', -10, '8');
    expect(await desk(9)).toEqual(['closed 6', 'closed 1', 'closed 2']);
    expect(await platforms('6', 9)).toEqual([
      { track: '4', closedBy: '1.2.246.586.7.2.4', takenBy: '1' },
      { track: '7', takenBy: '7' },
      { track: '8' },
    ]);
  });

  it('keeps the platform where it stands, as long as boards show it there', async () => {
    await overdue('6', '6', { actualTime: iso(-10) });
    expect(await platforms('1', 9)).toContainEqual({ track: '6', takenBy: '6' });
    expect(await platforms('2', 29)).toContainEqual({ track: '6' });
  });
});

it('tells the desk, and no board, of a route to a hidden track', async () => {
  await override({ action: 'HIDE', reason: 'Asking' });
  await routeTo('7');
  const now = await view();
  expect(overridesInForce(now, at(1))).toMatchObject([
    { call: { departure: { overriddenRouteTrack: '7' } } },
  ]);
  const { calls } = stationBoard(now, 'PSL', { from: NOON, to: at(20) });
  expect(calls).toMatchObject([{ departure: { hidden: true, overriddenRouteTrack: undefined } }]);
});

it('goes by the arrival of a train that is cut short, and lists no override of a cancelled one', async () => {
  const version = (version, edits) => {
    const stops = ['HKI', 'PSL', 'TKL'].map((station) => ({ station, track: '5' }));
    const { timeTableRows } = buildTimetable({ trainNumber: '1', departsAt: at(10), stops });
    return train('1', 10, '5', {
      version,
      timeTableRows: timeTableRows.map((row, n) => ({ ...row, ...edits[n] })),
    });
  };
  const cancelled = { cancelled: true };
  await version(2, [{}, {}, cancelled, cancelled]);
  await override({ action: 'SET', track: '4', reason: 'A slip' });
  expect((await hits(3)).closures[0].hits[0].call).toMatchObject({ trainNumber: '1', shownTrack: '4' });
  expect(overridesInForce(await view(), at(3))).toHaveLength(1);
  await version(3, [cancelled, cancelled, cancelled, cancelled]);
  expect(overridesInForce(await view(), at(3))).toEqual([]);
  await version(4, [{}, { actualTime: iso(15) }, cancelled, cancelled]);
  expect(overridesInForce(await view(), at(16))).toEqual([]);
});

it('names who released a track, and why', async () => {
  await override({ action: 'SET', track: '5', reason: 'Lift' });
  expect(overridesInForce(await view(), at(1))).toMatchObject([{ basedOn: expect.any(String) }]);
  await override({ action: 'RELEASE', reason: 'Mended' });
  const changes = latestTrackChanges(await view(), { limit: 5 });
  expect(definitionOf('trackchange').summary(changes[0])).toContain("RESTORED by an operator's release");
  expect(changes.map((change) => change.override)).toEqual([
    { action: 'RELEASE', author: 'Päivi', reason: 'Mended' },
    { action: 'SET', author: 'Päivi', reason: 'Lift' },
  ]);
});

it.each([
  [trackId('4'), 1],
  ['x.x.xxx.LIVI.INFRA.44.4', 1],
  ['speed limit', 1],
  [trackId('5'), 0],
])('finds a notification by %s', async (q, count) => {
  await close('4', { version: 2, limitation: 'TEMPORARY_SPEED_LIMIT' });
  expect(await findNotifications(await view(), { limit: 5 }, { q }, NOON)).toHaveLength(count);
});
