import { buildTimetable } from '@kulkutie/simulator';
import { DATE, NOON, route, startLog, timetable } from './log.fixture';
import { openReadModels } from './open-read-models';
import { findNotifications } from './queries/find-notifications';
import { search } from './queries/search';

const dayBefore = (days) => new Date(NOON - days * 86_400_000).toISOString();
const restriction = (number, more) => ({
  id: `1.2.246.586.7.2.${number}`,
  version: 1,
  state: 'SENT',
  limitation: 'OTHER',
  modified: dayBefore(1),
  locations: [],
  ...more,
});

let given, models, view;
beforeAll(async () => {
  given = await startLog();
  await given.receive('stations', { stationShortCode: 'PAU', stationName: 'Pasila autojuna-asema' });
  await given.receive('stations', { stationShortCode: 'PSL', stationName: 'Pasila asema' });
  await given.receive('stations', { stationShortCode: 'OL', stationName: 'Oulu asema' });
  await given.receive('timetable', timetable());
  const stops = [{ station: 'HKI' }, { station: 'PSL' }, { station: 'OL', minutesFromPrevious: 600 }];
  await given.receive(
    'timetable',
    buildTimetable({ trainNumber: '273', departsAt: NOON + 6 * 3_600_000, stops }),
  );
  await given.receive('routeset', route({ clientSystem: 'ESKO', messageId: 1 }));
  await given.receive('routeset', route({ clientSystem: 'MIPRO', messageId: 1 }));
  for (let days = 0; days <= 100; days++) {
    const timeStamp = dayBefore(days);
    await given.receive(
      'routeset',
      route({ trainNumber: '45', departureDate: timeStamp.slice(0, 10), timeStamp, messageId: 500 + days }),
    );
  }
  await given.receive('elements', { id: 'place', kind: 'operating-point', station: 'TPE', name: 'Tampere' });
  await given.receive('elements', { id: 'switch', kind: 'switch', station: 'TPE', name: 'V0041' });
  await given.receive('elements', { id: 'oulu', kind: 'operating-point', station: 'OL', nameSv: 'Uleåborg' });
  const locations = [{ operatingPointId: 'place', identifierRanges: [{ elementId: 'switch' }] }];
  await given.receive(
    'restriction',
    restriction(1001, { modified: dayBefore(9), limitation: 'SWITCH_LOCKED', locations }),
  );
  for (let number = 1; number <= 205; number++)
    await given.receive('restriction', restriction(number, { endDate: dayBefore(1) }));
  models = await openReadModels(given.settings, given.log);
  view = await models.view();
}, 60_000);
afterAll(async () => {
  models?.close();
  await given.stop();
});

it.each([
  '1 2.3.2026',
  `${DATE} IC 1`,
  'IC 1 Pasila',
  'pasila ic1 02.03.2026',
  'train 1 at Pasila',
  'PSL 1',
  'juna 1 2/3/2026',
  '1 2 Mar 2026',
  '1 March 2nd, 2026',
  'Pasila asema 1 on 2 march 2026',
])('finds the run %s', (text) => {
  expect(search(view, text)).toMatchObject([{ type: 'train', trainNumber: '1', departureDate: DATE }]);
});

it.each(['273 Oulu 3.3.2026', '273 3.3.2026', '273 Oulu 2.3.2026', 'Oulu 273'])(
  'finds the night train by %s',
  (text) => {
    expect(search(view, text)).toMatchObject([{ trainNumber: '273', departureDate: DATE }]);
  },
);

it.each([
  ['1 today', 0],
  ['1 tänään', 0],
  ['1 2.3.', 0],
  ['1 yesterday', 1],
])('counts %s from the moment that is shown', (text, days) => {
  expect(search(models.view(NOON + 3_600_000 + days * 86_400_000), text)).toMatchObject([
    { trainNumber: '1', departureDate: DATE },
  ]);
});

it.each(['Oulu 1', 'OL 1', '273 Pasila 3.3.2026', 'IC 1 Oulu', 'IC 1 Nowhere', '1 3.3.2026'])(
  'finds nothing for %s',
  (text) => {
    expect(search(view, text)).toEqual([]);
  },
);

it('says when a train has more days than are listed', () => {
  const hits = search(view, 'IC 45');
  expect([hits.length, hits.findIndex(({ more }) => more)]).toEqual([100, 99]);
});

it("finds one CTC system's message, and a town's own station first", () => {
  expect(search(view, 'esko 1')).toMatchObject([{ type: 'event', label: expect.stringContaining('ESKO') }]);
  expect(search(view, 'Pasila')).toMatchObject([{ stationCode: 'PSL' }, { stationCode: 'PAU' }]);
});

it("finds a station by its operating point's Swedish name", () => {
  expect(search(view, 'uleaborg')).toMatchObject([{ stationCode: 'OL' }]);
});

it.each([
  { q: 'TPE' },
  { q: 'V0041' },
  { q: 'tampere v41' },
  { q: 'LR 1001' },
  { ended: false },
  { limitation: 'SWITCH_LOCKED' },
])('finds the oldest of many notifications by %j', async (filter) => {
  const found = await findNotifications(view, { limit: 5, newestFirst: true }, filter, NOON);
  expect(found.map(({ notification }) => notification.id)).toEqual(['1.2.246.586.7.2.1001']);
});
