import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { conflictStream } from '@kulkutie/conflicts';
import { eventId } from '@kulkutie/contracts';
import { type EventLog, openEventLog, seal, type StoredEvent, unseal } from '@kulkutie/event-log';
import { type Conflict, type Kind, type RouteSet, typeOfKind } from '@kulkutie/kinds';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { raiseAlerts } from './alerts';
import { FactProjection } from './fact-projection';

const example = (name: string): object =>
  JSON.parse(readFileSync(new URL(`../../../../examples/${name}.json`, import.meta.url), 'utf8')) as object;
const SWITCH = { id: '1.2.246.586.1.24.118630', kind: 'switch', station: 'TPE', name: 'V0041' };
const WORK = example('tampere-track-work');
const ROUTE = example('tampere-route') as RouteSet;

let folder: string;
let log: EventLog;
let facts: FactProjection;
let started: FactProjection[];
let setAside: string[];
let eventsRead: number;
let count = 0;

function start(): FactProjection {
  const counting = Object.create(log) as EventLog;
  counting.readAll = async function* (after) {
    for await (const batch of log.readAll(after)) yield ((eventsRead += batch.length), batch);
  };
  const next = new FactProjection({
    folder,
    log: async () => counting,
    setAside: async (id) => void setAside.push(id),
  });
  started.push(next);
  return next;
}

async function restart(meanwhile?: () => unknown): Promise<void> {
  await facts.close();
  await meanwhile?.();
  eventsRead = 0;
  facts = start();
}

async function add(kind: Kind, data: unknown): Promise<StoredEvent> {
  const event = { id: eventId(count++), type: typeOfKind(kind), data, meta: { time: ROUTE.timeStamp } };
  await log.append([{ events: [seal(`test-${count}`, undefined, event)] }]);
  return (await log.last())!;
}

const addRoute = (route = ROUTE) => add('routeset', route);

async function alertsOf(route: StoredEvent, by = facts): Promise<string[]> {
  await raiseAlerts(log, by, [route]);
  return (await log.read(conflictStream(route.id))).map((event) => unseal<Conflict>(event).data.severity);
}

beforeEach(async () => {
  folder = await tempFolder();
  log = await openEventLog(`sqlite:${join(folder, 'log.sqlite')}`);
  [started, setAside, eventsRead] = [[], [], 0];
  facts = start();
  await add('elements', SWITCH);
  await add('trackwork', WORK);
});

afterEach(async () => {
  for (const each of started) await each.close();
  await log.close();
  await removeFolder(folder);
});

it('logs an alert once, however often it sees the route', async () => {
  const route = await addRoute();
  await raiseAlerts(log, facts, [route]);
  await restart();
  expect(await alertsOf(route)).toEqual(['CONFLICT']);
});

it('logs the rest of the alerts that a crash cut short', async () => {
  await add('trackwork', { ...WORK, id: '1.2.246.586.7.1.2' });
  const route = await addRoute();
  const failing = Object.create(log) as EventLog;
  failing.append = (appends) => log.append(appends.slice(0, 1)).then(() => Promise.reject(new Error('cut')));
  await expect(raiseAlerts(failing, facts, [route])).rejects.toThrow('cut');
  expect(await alertsOf(route)).toEqual(['CONFLICT', 'CONFLICT']);
});

it('goes by what was logged before a route, when the cache is already past it', async () => {
  const before = await addRoute();
  await add('trackwork', { ...WORK, version: 2, state: 'FINISHED' });
  const between = await addRoute();
  await add('trackwork', { ...WORK, version: 3 });
  await add('elements', { ...SWITCH, name: 'V0042' });
  await facts.catchUp();
  await restart();
  expect([await alertsOf(before), await alertsOf(between)]).toEqual([['CONFLICT'], []]);
});

it('reads no history at start-up', async () => {
  await facts.catchUp();
  await restart();
  expect(await alertsOf(await addRoute())).toEqual(['CONFLICT']);
  expect([eventsRead, facts.hasRegister]).toEqual([1, true]);
});

it.each([
  ['deleted', (file: string) => rmSync(file)],
  ['damaged', (file: string) => writeFileSync(file, 'not a database'.repeat(1000))],
])('rebuilds a cache that is %s', async (_, spoil) => {
  await facts.catchUp();
  await restart(() => spoil(join(folder, 'conflicts.sqlite')));
  expect(await alertsOf(await addRoute())).toEqual(['CONFLICT']);
});

it('forgets a cache of another log', async () => {
  await addRoute();
  await facts.catchUp();
  await restart(async () => {
    await log.close();
    log = await openEventLog(`sqlite:${join(folder, 'other.sqlite')}`);
  });
  await add('trackwork', WORK);
  for (let n = 0; n < 4; n++) expect(await alertsOf(await addRoute())).toEqual([]);
});

it('gives a second replica a cache of its own', async () => {
  const route = await addRoute();
  expect([await alertsOf(route), await alertsOf(route, start())]).toEqual([['CONFLICT'], ['CONFLICT']]);
  expect(readdirSync(folder)).toEqual(expect.arrayContaining(['conflicts.sqlite', 'conflicts-2.sqlite']));
});

it('sets aside an event that it fails on, and goes on', async () => {
  const work = await add('trackwork', { ...WORK, id: '1.2.246.586.7.1.2', workParts: 5 });
  const route = await addRoute({ routeType: 'T' } as RouteSet);
  expect([await alertsOf(route), await alertsOf(await addRoute())]).toEqual([[], ['CONFLICT']]);
  expect(setAside).toEqual([work.id, route.id]);
});
