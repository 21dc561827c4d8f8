import { definitionOf } from '@kulkutie/kinds';
import { Auditor } from './auditor';
import { DATE, MINUTE, NOON, route, startLog, timetable } from './log.fixture';
import { openReadModels } from './open-read-models';
import { latestTrackChanges } from './queries/alerts';
import { storyOf } from './queries/audit-subject';
import { latestNotifications } from './queries/notifications';
import { latestRejections, rejectionGroups } from './queries/rejections';
import { newestRouteSetVersion, routeSetsAfter, routeSetsOfTrain } from './queries/route-sets';
import { search } from './queries/search';
import { stationBoard } from './queries/station-board';
import { trainRun } from './queries/train-runs';

let given, models;
beforeEach(async () => void (given = await startLog()));
afterEach(async () => {
  models?.close();
  models = undefined;
  await given.stop();
});

const view = async (asOf?) => (models ??= await openReadModels(given.settings, given.log)).view(asOf);
const ALL = { version: 0, limit: 100 };
const AFTERNOON = { from: NOON, to: NOON + 60 * MINUTE };
const rejection = (sender, code, field) =>
  given.add('rejected', { kind: 'routeset', sender, errors: [{ code, field, message: code }], warnings: [] });

describe('a station board', () => {
  it('has a call that only departs in the period, and names the nearest when it has none', async () => {
    await given.receive('timetable', timetable());
    const board = async (minutes) =>
      stationBoard(await view(), 'PSL', { ...AFTERNOON, from: NOON + minutes * MINUTE });
    expect((await board(6)).calls).toHaveLength(1);
    expect(await board(7)).toMatchObject({ calls: [], nearestCall: `${DATE}T12:05:00.000Z` });
  });
});

describe('the past', () => {
  const iso = (minutes) => new Date(NOON + minutes * MINUTE).toISOString();

  it('has a message only from when it was recorded', async () => {
    await given.add('routeset', route(), { time: iso(0), recordedAt: iso(5) });
    const known = async (minutes) => {
      const then = await view(NOON + minutes * MINUTE);
      return [trainRun(then, DATE, '1')?.routeSets, newestRouteSetVersion(then)];
    };
    expect(await known(4)).toEqual([undefined, 0]);
    expect(await known(5)).toMatchObject([[{ time: iso(0), recordedAt: iso(5) }], 1]);
  });

  it('lists a track change, page by page, where it was made, however old its cause', async () => {
    const { example } = definitionOf('trackchange');
    for (const [track, cause, made] of [
      ['1', 10, 10],
      ['2', 0, 180],
    ])
      await given.add('trackchange', { ...example, track }, { time: iso(cause), recordedAt: iso(made) });
    const now = await view();
    const [newest] = latestTrackChanges(now, { limit: 1 });
    const older = latestTrackChanges(now, { limit: 5, before: now.byId(newest.id) });
    expect([newest, ...older].map(({ track }) => track)).toEqual(['2', '1']);
    const { story } = storyOf(now, { station: 'PSL', from: NOON + 170 * MINUTE, to: NOON + 190 * MINUTE });
    expect(story).toEqual([now.byId(newest.id).seq]);
  });

  it('of a station has what happened or came in the hour, under whatever date', async () => {
    await given.add('routeset', route({ departureDate: '2020-01-01', timeStamp: iso(-900) }), {
      time: iso(1),
    });
    await given.add('routeset', route({ timeStamp: iso(70) }), { time: iso(70) });
    await given.add('routeset', route({ timeStamp: iso(59) }), { time: iso(9000) });
    expect(storyOf(await view(), { station: 'PSL', ...AFTERNOON }).story).toEqual([1, 3]);
  });
});

describe('route sets', () => {
  it('come to a client that polls by version once each, even if a later one was received earlier', async () => {
    await given.receive('routeset', route({ messageId: 1 }));
    await given.receive('routeset', route({ messageId: 2 }));
    await given.add('routeset', route({ messageId: 3 }), { time: new Date(NOON).toISOString() });
    const page = async (version) =>
      routeSetsAfter(await view(), { version, limit: 2 }).map((one) => one.route.messageId);
    expect([await page(0), await page(2), await page(3)]).toEqual([[1, 2], [3], []]);
    expect(newestRouteSetVersion(await view())).toBe(3);
  });

  it('with no date go under their Helsinki day, but belong to the run that miku found', async () => {
    const { id } = await given.receive(
      'routeset',
      route({ departureDate: undefined, timeStamp: `${DATE}T22:30:00.000Z` }),
    );
    await given.add('judgement', { trainNumber: '1', departureDate: DATE }, { causedBy: id });
    expect(routeSetsOfTrain(await view(), '2026-03-03', '1', ALL)).toHaveLength(1);
    expect(trainRun(await view(), DATE, '1').routeSets.map((one) => one.id)).toEqual([id]);
    expect(trainRun(await view(), '2026-03-03', '1')).toBeUndefined();
  });
});

it('lists the highest version of a notification, not the one that came last', async () => {
  const version = (number, state) =>
    given.receive('trackwork', {
      id: 'x',
      version: number,
      state,
      locations: [],
      workParts: [],
      modified: `2026-03-0${number}T00:00:00Z`,
    });
  const first = await version(1, 'SENT');
  await version(3, 'FINISHED');
  const last = await version(2, 'ACTIVE');
  const listed = async (query, asOf?) =>
    latestNotifications(await view(asOf), { limit: 9, ...query }).map((one) => one.notification.version);
  expect(await listed({})).toEqual([3]);
  expect(await listed({ states: ['SENT', 'ACTIVE'] })).toEqual([]);
  expect(await listed({ end: NOON })).toEqual([2]);
  expect(await listed({}, first.at)).toEqual([1]);
  const repair = {
    id: 'x',
    version: 2,
    state: 'PASSIVE',
    workParts: [],
    modified: '2026-03-02T00:00:00Z',
    change: { latest: true },
  };
  await given.receive('trackwork', repair);
  models.close();
  models = undefined;
  expect(await listed({ states: ['PASSIVE'] })).toEqual([2]);
  expect(await listed({}, last.at)).toEqual([3]);
});

it('searches rejections by sender, code, field and time', async () => {
  const [a, b, c, d] = [
    await rejection('esko', 'ERR1', 'sections[0].id'),
    await rejection('esko', 'ERR1', 'sections[3].id'),
    await rejection('mipro', 'ERR1', 'timeStamp'),
    await rejection('esko', 'MALFORMED', ''),
  ];
  const found = async (query) => latestRejections(await view(), { limit: 9, ...query }).map(({ id }) => id);
  expect(await found({ sender: 'esko' })).toEqual([d.id, b.id, a.id]);
  expect(await found({ code: 'ERR1', sender: 'esko' })).toEqual([b.id, a.id]);
  expect(await found({ field: '' })).toEqual([d.id]);
  expect(await found({ from: b.at, to: d.at })).toEqual([c.id, b.id]);
  expect(await found({ sender: "' OR 1 --" })).toEqual([]);
  expect(rejectionGroups(await view(), {})[0]).toMatchObject({
    field: 'sections[].id',
    count: 2,
    lastId: b.id,
  });
});

it('finds a train, a station and a message as people write them', async () => {
  await given.receive('stations', { stationShortCode: 'HL', stationName: 'Hämeenlinna' });
  const { id } = await given.receive('routeset', route({ messageId: 4711 }));
  const hits = async (text) => search(await view(), text);
  expect(await hits('IC 001')).toMatchObject([{ type: 'train', trainNumber: '1', departureDate: DATE }]);
  expect(await hits('hameen')).toMatchObject([{ stationCode: 'HL' }]);
  expect(await hits('psl')).toMatchObject([{ stationCode: 'PSL' }]);
  expect(await hits('4711')).toMatchObject([{ type: 'event', id }]);
  expect(await hits('%')).toEqual([]);
});

describe('an audit', () => {
  const rules = (version, name) =>
    given.add('rules', {
      version,
      text: `destinations:\n  miku:\n    rules:\n      - name: ${name}\n        kind: routeset\n`,
    });
  const record = (first, last, skipped?) =>
    given.add('deliveries', { ranges: [{ destination: 'miku', first, last, count: 1, skipped }] });
  async function audit(subject, asOf?) {
    const then = await view(asOf);
    const entries = [];
    for await (const entry of new Auditor(then, given.log).entries(storyOf(then, subject).story, true))
      entries.push(entry);
    return entries;
  }
  const TRAIN = { train: '1', date: DATE };

  it('names the rule and version in force at each event, and what routing recorded', async () => {
    const early = await given.receive('routeset', route({ messageId: 1 }));
    await rules(1, 'old');
    await record(early, early);
    await rules(2, 'new');
    const late = await given.receive('routeset', route({ messageId: 2 }));
    await record(late, late, 'older-than-retention');
    await given.receive('routeset', route({ messageId: 3 }));

    const toMiku = async (asOf?) => (await audit(TRAIN, asOf)).map(({ deliveries }) => deliveries[1]);
    expect(await toMiku()).toMatchObject([
      { rule: 'old', rulesVersion: 1, status: 'sent' },
      { rule: 'new', rulesVersion: 2, status: 'skipped', reason: 'older-than-retention' },
      { rule: 'new', status: 'pending' },
    ]);
    expect((await toMiku(late.at)).map(({ status }) => status)).toEqual(['sent', 'pending']);
  });

  it('gives the received bytes, and says why a route was not judged', async () => {
    const sent = route({ routeStart: undefined, routeEnd: { sectionId: 'Ä1' } });
    await given.receive('routeset', sent);
    expect(await audit(TRAIN)).toMatchObject([
      {
        verdict: 'accepted',
        sender: 'esko',
        original: { text: JSON.stringify(sent) },
        note: expect.stringContaining('names no commercial track'),
      },
    ]);
  });

  it('of a station has what happened in the period, though it was received later', async () => {
    const { id } = await given.add('routeset', route(), { time: '2026-04-01T00:00:00.000Z' });
    await given.add('routeset', route({ timeStamp: `${DATE}T20:00:00.000Z` }), {
      time: '2026-04-01T00:00:00.000Z',
    });
    expect((await audit({ station: 'PSL', ...AFTERNOON })).map((entry) => entry.id)).toEqual([id]);
    await expect(audit({ station: 'PSL', from: 0, to: NOON })).rejects.toThrow('longer than 31 days');
  });
});
