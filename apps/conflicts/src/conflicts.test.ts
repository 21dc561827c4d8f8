import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventId } from '@kulkutie/contracts';
import { guarded, openEventLog, seal, unseal } from '@kulkutie/event-log';
import { typeOfKind } from '@kulkutie/kinds';
import { openReadModels } from '@kulkutie/read-models';
import { logUrlOf, packageFile, readSettings } from '@kulkutie/settings';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { ConflictsController } from './conflicts.controller';
import { Facts } from './facts';
import { Starts } from './starts';

const example = (name) => JSON.parse(readFileSync(packageFile('examples', `${name}.json`), 'utf8'));
const SWITCH = { id: '1.2.246.586.1.24.118630', kind: 'switch', station: 'TPE', name: 'V0041' };
const WORK = example('tampere-track-work');
const ROUTE = example('tampere-route');

let settings, log, facts, setAside;
let count = 0;
const note = (id) => void setAside.push(id);

async function restart(meanwhile?) {
  await facts?.onModuleDestroy();
  await meanwhile?.();
  facts = new Facts(settings, log, { tally: {} }, { info() {} }, note);
}

async function add(kind, data) {
  const event = { id: eventId(count++), type: typeOfKind(kind), data, meta: { time: ROUTE.timeStamp } };
  await log.append([{ events: [seal(`test-${count}`, undefined, event)] }]);
  return log.last();
}

const addRoute = (route = ROUTE) => add('routeset', route);
const addWork = (more) => add('trackwork', { ...WORK, change: { latest: true }, ...more });

async function alertsOf(cause, field = 'severity', through = log) {
  await guarded((guard) => new ConflictsController(through, facts).onCauses([cause], guard), note);
  return (await log.read(`conflicts-${cause.id}`)).map((event) => unseal(event).data[field]);
}

beforeEach(async () => {
  settings = readSettings({ KULKUTIE_DATA: tempFolder() });
  log = await openEventLog(logUrlOf(settings));
  setAside = [];
  await restart();
  await add('elements', SWITCH);
  await addWork({});
});

afterEach(async () => {
  await facts.onModuleDestroy();
  await log.close();
  removeFolder(settings.data);
});

it('logs an alert once, however often it sees the route', async () => {
  const route = await addRoute();
  await alertsOf(route);
  await restart();
  expect(await alertsOf(route)).toEqual(['CONFLICT']);
});

it('logs the rest of the alerts that a crash cut short', async () => {
  await addWork({ id: '1.2.246.586.7.1.2' });
  const route = await addRoute();
  const failing = Object.create(log);
  failing.append = (appends) => log.append(appends.slice(0, 1)).then(() => Promise.reject(new Error('cut')));
  await expect(alertsOf(route, 'severity', failing)).rejects.toThrow('cut');
  expect(await alertsOf(route)).toEqual(['CONFLICT', 'CONFLICT']);
});

it('goes by what was logged before a route, when the read models are already past it', async () => {
  const before = await addRoute();
  await addWork({ version: 2, state: 'FINISHED' });
  const between = await addRoute();
  await addWork({ version: 3 });
  await add('elements', { ...SWITCH, name: 'V0042' });
  expect([await alertsOf(before), await alertsOf(between)]).toEqual([['CONFLICT'], []]);
});

it('projects nothing for a route, and learns of a notification that another process has projected', async () => {
  const first = await addRoute();
  expect([await alertsOf(first), await alertsOf(await addRoute())]).toEqual([['CONFLICT'], ['CONFLICT']]);
  expect(await facts.use(undefined, (view) => view.position)).toBe(first.position);
  await addWork({ version: 2, state: 'FINISHED' });
  (await openReadModels(settings, log)).close();
  expect(await alertsOf(await addRoute())).toEqual([]);
});

it('finds the live routes that a notification hits, whatever their date, and none that came after it', async () => {
  await addRoute({ ...ROUTE, trainNumber: '1', departureDate: '1970-01-01' });
  await addRoute({ ...ROUTE, trainNumber: '2' });
  await addRoute({ ...ROUTE, trainNumber: '2', routeType: 'C' });
  const work = await addWork({ id: '1.2.246.586.7.1.2' });
  await addRoute({ ...ROUTE, trainNumber: '3' });
  expect(await alertsOf(work, 'trainNumber')).toEqual(['1']);
});

it('raises an impact once, when a restriction that came with notice starts', async () => {
  const setAt = Date.parse(ROUTE.timeStamp);
  await addRoute();
  const restriction = await add('restriction', {
    id: '1.2.246.586.7.2.1',
    version: 1,
    state: 'SENT',
    limitation: 'SWITCH_LOCKED',
    modified: ROUTE.timeStamp,
    startDate: new Date(setAt + 120_000).toISOString(),
    locations: [{ identifierRanges: [{ elementId: SWITCH.id, elementRanges: [] }] }],
    change: { latest: true },
  });
  await addRoute({ ...ROUTE, trainNumber: '2' });
  const raisedBy = async (seconds) => {
    await new Starts(log, facts).judge(setAt + seconds * 1000);
    return alertsOf(restriction, 'trainNumber');
  };
  expect([await raisedBy(119), await raisedBy(120), await raisedBy(121)]).toEqual([
    [],
    ['21', '2'],
    ['21', '2'],
  ]);
});

it.each([
  ['deleted', (file) => rmSync(file)],
  ['damaged', (file) => writeFileSync(file, 'not a database'.repeat(1000))],
])('rebuilds read models that are %s', async (_, spoil) => {
  await alertsOf(await addRoute());
  const folder = join(settings.data, 'read-models');
  await restart(() =>
    spoil(
      join(
        folder,
        readdirSync(folder).find((name) => name.endsWith('.sqlite')),
      ),
    ),
  );
  expect(await alertsOf(await addRoute())).toEqual(['CONFLICT']);
});

it('sets aside an event that it fails on, and goes on', async () => {
  const work = await addWork({ id: '1.2.246.586.7.1.2', workParts: 5 });
  const route = await addRoute({ routeType: 'T' });
  expect([await alertsOf(route), await alertsOf(await addRoute())]).toEqual([[], ['CONFLICT']]);
  expect([...new Set(setAside)]).toEqual([work.id, route.id]);
});
