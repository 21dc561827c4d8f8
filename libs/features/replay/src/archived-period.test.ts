import { cpSync, existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { jest } from '@jest/globals';
import { archiveLog, exportLog, importLog } from '@kulkutie/archive';
import { HOUR_MS } from '@kulkutie/basics';
import { DELIVERIES, DELIVERIES_STREAM, eventId } from '@kulkutie/contracts';
import { openLogOf, OrderDigest, refOf, seal } from '@kulkutie/event-log';
import {
  checkPack,
  makePack,
  openSigningKey,
  packText,
  peaksForArchive,
  withSignedTree,
} from '@kulkutie/evidence';
import { kindOfType } from '@kulkutie/kinds';
import * as models from '@kulkutie/read-models';
import { reportOf } from '@kulkutie/report';
import { packageFile } from '@kulkutie/settings';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { eventually, removeFolder, tempFolder } from '@kulkutie/test-basics';
import { startServices } from '@kulkutie/test-services';
import { decideAgain } from './decide-again';

const noon = (day: number) => Date.UTC(2025, 0, day, 10);
const date = (day: number) => new Date(noon(day)).toISOString().slice(0, 10);
const period = (day: number) => ({ from: noon(day) - 12 * HOUR_MS, to: noon(day) + 12 * HOUR_MS });
const example = (name: string) => readFileSync(packageFile('examples', name), 'utf8');
const root = tempFolder();
const folder = join(root, 'archive');
let services, settings, log, live, follower, restriction, firstPack, sizeBefore;
const before = new Map();

/** Sends at a time, and records that as routing would. */
async function send(at: number, messages) {
  const clock = jest.spyOn(Date, 'now').mockReturnValue(at);
  const [head] = await log.read(DELIVERIES_STREAM, { backwards: true, limit: 1 });
  const text = (message) => (typeof message === 'string' ? message : JSON.stringify(message));
  await services.send(messages.map(([kind, message]) => ({ kind, at, payload: text(message) })));
  const [events, order] = [[], new OrderDigest()];
  if (head) order.add(head);
  for await (const batch of log.readAll(head?.position)) events.push(...batch);
  events.forEach((event) => order.add(event));
  const routed = events.filter(({ type }) => kindOfType(type)).map(refOf);
  const ranges = [{ destination: 'all', first: routed[0], last: routed.at(-1), count: routed.length }];
  const data = { ranges, through: refOf(events.at(-1)), digest: order.hex() };
  const record = { id: eventId(at), type: DELIVERIES, data, meta: { time: new Date(at).toISOString() } };
  await log.append([{ events: [seal(DELIVERIES_STREAM, head, record)] }]);
  clock.mockRestore();
}

const TRAINS = ['1', '2', '3', '4', '5', '6'];
const stops = ['HKI', 'PSL', 'TKL'].map((station) => ({ station, track: '4' }));
const plan = (trainNumber, day, version = 1) => [
  'timetable',
  { ...buildTimetable({ trainNumber, departsAt: noon(day), stops }), version },
];
const route = (trainNumber, day, track, at = noon(day)) =>
  buildRouteSet({ at, trainNumber, departureDate: date(day), station: 'PSL', track });

/** Timetables come two days ahead. A restriction of the first day closes a switch until the seventh. */
async function play() {
  restriction = {
    id: '1.2.246.586.7.2.2001',
    version: 1,
    state: 'SENT',
    organization: 'Works',
    created: new Date(noon(1)).toISOString(),
    limitation: 'CLOSED_FROM_TRAFFIC',
    locations: JSON.parse(example('tampere-track-work.json')).workParts[0].locations,
    modified: new Date(noon(1)).toISOString(),
    startDate: new Date(noon(1)).toISOString(),
    endDate: new Date(noon(7)).toISOString(),
  };
  await send(noon(1) - HOUR_MS, [
    ['elements', example('elements.csv')],
    ['restriction', restriction],
    plan('9', 30),
  ]);
  for (let day = 1; day <= 12; day++) {
    await send(noon(day) - 60_000, [...TRAINS.map((train) => plan(train, day + 2)), plan('1', day, 2)]);
    await send(noon(day), [
      ...TRAINS.map((train) => ['routeset', route(train, day, '5')]),
      ['routeset', { ...route('1', day, '6'), messageId: 777, routeType: 'X' }],
      [
        'routeset',
        {
          ...JSON.parse(example('tampere-route.json')),
          timeStamp: new Date(noon(day)),
          departureDate: date(day),
        },
      ],
    ]);
  }
}

const archive = (day: number) =>
  archiveLog(log, {
    folder,
    before: period(day).from,
    now: noon(20),
    retentionMillis: 0,
    tree: (events) => peaksForArchive(settings, log, events),
  });

const audit =
  (subject) =>
  async ({ log, models: open }) => {
    const [view, entries] = [open.view(), []];
    for await (const entry of new models.Auditor(view, log).entries(
      models.storyOf(view, subject).story,
      true,
    ))
      entries.push(entry);
    return entries;
  };
const pack =
  (subject, own = settings) =>
  (history) =>
    makePack({ settings: own, log: history.log, whole: log, view: history.models.view() }, subject);
const proven = (subject) => async (history) => {
  const made = await pack(subject, { ...settings, archive: folder })(history);
  expect(checkPack(packText(made), openSigningKey(settings)).fault).toBeUndefined();
  return made.events.map((event) => ({ ...event, proof: undefined }));
};
const decide =
  (span) =>
  async ({ log, models: open }) => {
    models.requirePeriod(open.view(), span, ['runs', 'notifications']);
    const found = [];
    const options = { period: span, index: open.view(), onDifference: (one) => void found.push(one) };
    return [await decideAgain(log, open, options), ...found];
  };

const TRAIN = { train: '1', date: date(5) };
/** Each with a day whose file it needs. */
const QUESTIONS = {
  'a train': [5, (history) => audit(TRAIN)(history)],
  'a train whose timetable alone is archived': [
    8,
    (history) => audit({ train: '2', date: date(10) })(history),
  ],
  'a station': [5, (history) => audit({ station: 'PSL', ...period(5) })(history)],
  'a station on both sides of the cut': [8, (h) => audit({ station: 'PSL', from: noon(8), to: noon(11) })(h)],
  'a notification': [1, (history) => audit({ notification: restriction.id })(history)],
  'a pack of a train': [5, (history) => proven(TRAIN)(history)],
  'a pack of a station': [6, (history) => proven({ station: 'PSL', ...period(6) })(history)],
  'a report': [5, ({ log, models: open }) => reportOf(open.view(), log, period(5))],
  'a replay': [5, (history) => decide(period(5))(history)],
  'a replay across the cut': [8, (history) => decide({ from: period(8).from, to: period(10).to })(history)],
};
const ask = (work, from?) => models.withArchive({ log, models: live }, from, work);
const fileOf = (day: number) => readdirSync(folder).find((name) => name.startsWith(date(day)));
const sizeOf = (view) => view.one('SELECT page_count AS pages FROM pragma_page_count()').pages;

beforeAll(async () => {
  ({ settings, log } = services = await startServices());
  await play();
  await models.rebuildReadModels(settings, log);
  live = await models.openReadModels(settings, log);
  for (const [name, [, work]] of Object.entries(QUESTIONS)) before.set(name, await ask(work));
  before.set('namesakes', await ask(audit({ message: '777' })));
  before.set('routes', models.routeSetsAfter(live.view(), { version: 7 * 9, limit: 99 }));
  firstPack = await ask(pack(TRAIN));
  cpSync(join(settings.data, 'evidence'), join(root, 'behind', 'evidence'), { recursive: true });
  await send(noon(13), [plan('9', 30, 2)]);
  sizeBefore = sizeOf(live.view());
  await archive(4);
  await archive(9);
  // As in a running api.
  (follower = new models.LiveModels(settings, log)).start();
  await eventually(() => expect(live.view().one('SELECT shrunk FROM archive').shrunk).toBeGreaterThan(0));
}, 120_000);

afterAll(async () => {
  await follower?.close();
  live?.close();
  await services.stop();
  removeFolder(root);
});

it.each(Object.keys(QUESTIONS))('refuses %s, and with the archive answers as before', async (name) => {
  const [day, work] = QUESTIONS[name];
  await expect(ask(work)).rejects.toThrow(/is archived, in .*2025-01-0\d\.\d+\.jsonl\.br/);
  expect(JSON.stringify(before.get(name))).toMatch(/[1-9]/);
  expect(await ask(work, folder)).toEqual(before.get(name));

  const file = join(folder, fileOf(day));
  renameSync(file, `${file}.away`);
  await expect(ask(work, folder).finally(() => renameSync(`${file}.away`, file))).rejects.toThrow(
    `lacks ${date(day)}`,
  );
});

it('keeps its copy of the archive in files with no name, which a kill cannot leave behind', async () => {
  const named = await ask(async (history) => {
    await audit(TRAIN)(history);
    const { file } = history.models.view().one('SELECT file FROM pragma_database_list');
    return [history.log.db.name, file].filter(existsSync);
  }, folder);
  expect(named).toEqual([]);
});

it('replays with a notification that came days before the period', () => {
  expect(before.get('a replay')).toMatchObject([{ trackChanges: 6 }, { about: 'conflict', recorded: null }]);
});

it('replays the same on a log that was restored from an export', async () => {
  const parts: Buffer[] = [];
  await exportLog(log, async (lines) => {
    for await (const line of lines) parts.push(Buffer.from(line));
  });
  const own = { ...settings, data: join(root, 'restored'), logUrl: undefined };
  await importLog({ name: 'backup', bytes: () => Readable.from(parts) }, () => openLogOf(own));
  const restored = await openLogOf(own);
  const history = { log: restored, models: await models.openReadModels(own, restored) };
  const [, ...found] = await models
    .withArchive(history, folder, decide(period(8)))
    .finally(() => restored.close());
  history.models.close();
  expect(found.filter(({ about }) => about === 'deliveries')).toEqual([]);
});

it('says that a search for a message leaves the archive out, and never that there was none', async () => {
  expect(models.storyOf(live.view(), { message: '777' }).title).toMatch('leaving out the archive');
  const [{ id }] = before.get('namesakes');
  await expect(ask(audit({ message: id }))).rejects.toThrow('its older part is archived');
  expect(await ask(audit({ message: id }), folder)).toEqual(before.get('namesakes').slice(0, 1));
  expect(await ask(audit({ message: '777', everywhere: true }), folder)).toEqual(before.get('namesakes'));
});

it('refuses each query about what is archived, and answers the same about a later day', async () => {
  const view = live.view();
  const queries = (day) => [
    () => models.trainRun(view, date(day), '1'),
    () => models.trackChangesOfTrain(view, date(day), '1'),
    () => models.routeSetsOfTrain(view, date(day), '1', { version: 0, limit: 9 }),
    () => models.routeSetsOfStation(view, 'PSL', date(day), { version: 0, limit: 9 }),
    () => models.routeSetsAfter(view, { version: 7 * day - 7, limit: 9 }),
    () => models.runsOfDays(view, [date(day)]),
    () => models.search(view, `1 ${date(day)}`),
    () => models.rejectionGroups(view, period(day)),
    () => models.stationBoardInTurns(view, 'PSL', period(day)),
    () => [models.requireMoment(live.view(noon(day))), 'a moment'],
  ];
  for (const query of queries(5)) await expect(async () => query()).rejects.toThrow(models.Archived);
  for (const query of queries(12)) expect(Object.keys(await query())).not.toEqual([]);
  expect(() => models.notificationVersions(view, restriction.id)).toThrow(fileOf(1));
  expect(models.trainRun(view, date(30), '9').calls).toHaveLength(3);
  expect(await ask(audit({ train: '77', date: date(12) }))).toEqual([]);
});

it('shrinks the read models to what a rebuild makes, with the same versions', async () => {
  const other = {
    ...settings,
    data: join(root, 'other'),
    logUrl: `sqlite:${join(settings.data, 'log.sqlite')}`,
  };
  await models.rebuildReadModels(other, log);
  const rebuilt = await models.openReadModels(other, log);
  await live.catchUp();
  const tables = [
    'marks',
    'message_ids',
    'stops',
    'paths',
    'drifts',
    'notifications',
    'faults',
    'station_hours',
  ];
  for (const sql of [
    ...tables.map((table) => `SELECT * FROM ${table}`),
    'SELECT seq, id, cause FROM events',
    "SELECT * FROM archived WHERE name <> ''",
    'SELECT until, files FROM archive',
  ])
    expect([sql, live.view().all(sql)]).toEqual([sql, rebuilt.view().all(sql)]);
  for (const { view } of [live, rebuilt])
    expect(models.routeSetsAfter(view(), { version: 7 * 9, limit: 99 })).toEqual(before.get('routes'));
  rebuilt.close();
  expect(sizeOf(live.view())).toBeLessThan(sizeBefore);
});

describe('the evidence tree', () => {
  const elsewhere = (name, more?) => ({
    ...settings,
    data: join(root, name),
    evidenceKey: join(settings.data, 'evidence', 'signing-key.pem'),
    ...more,
  });
  const headOf = (own) => withSignedTree(own, log, ({ checkpoint }) => checkpoint.split('\n').slice(0, 3));
  const LATER = { train: '1', date: date(14) };

  it('goes on in the same series with no archive at hand, and old packs hold', async () => {
    expect((await ask(pack(LATER))).checkpoint.split('\n')[0]).toBe(firstPack.checkpoint.split('\n')[0]);
    expect(checkPack(packText(firstPack), openSigningKey(settings)).fault).toBeUndefined();
  });

  it('has the same root in a new folder, which can prove archived events too', async () => {
    expect((await headOf(elsewhere('new'))).slice(1)).toEqual((await headOf(settings)).slice(1));
    expect((await ask(pack(LATER, elsewhere('new')))).events).toHaveLength(1);
    const { events } = await ask(pack(TRAIN, elsewhere('new', { archive: folder })), folder);
    expect(events.map(({ index }) => index)).toEqual(firstPack.events.map(({ index }) => index));
  });

  it('needs the archive once where the last checkpoint is of archived events', async () => {
    await send(noon(14), [plan('9', 30, 3)]);
    await send(noon(15), [plan('9', 30, 4)]);
    await archive(15);
    await expect(headOf(elsewhere('behind'))).rejects.toThrow('the proofs need events that are archived');
    await headOf(elsewhere('behind', { archive: folder }));
    expect((await headOf(elsewhere('behind'))).slice(1)).toEqual((await headOf(settings)).slice(1));
  });
});
