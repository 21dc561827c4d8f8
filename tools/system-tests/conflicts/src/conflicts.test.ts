import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type ServiceReport, subjects } from '@kulkutie/contracts';
import type { Conflict } from '@kulkutie/kinds';
import { packageFile } from '@kulkutie/settings';
import { type Collector, startPlatform, type TestPlatform, waitFor } from '@kulkutie/testing';

const example = (name: string): string => readFileSync(packageFile('examples', name), 'utf8');
const json = (name: string): object => JSON.parse(example(`${name}.json`)) as object;
const ROUTE = json('tampere-route');

let platform: TestPlatform;
let restored: TestPlatform | undefined;
let liike: Collector;
let messageId = 1;

async function accept(kind: string, payload: string | object, on = platform): Promise<string> {
  const verdicts = await on.send(kind, payload);
  expect(verdicts.filter(({ status }) => status !== 'accepted')).toEqual([]);
  return verdicts[0]!.id;
}

/** A route set while the work was ACTIVE follows it. Once that has its alert, all before it have theirs. */
async function alertsOf(routeId: string, on = platform, received = liike): Promise<Conflict[]> {
  const marker = await accept('routeset', { ...ROUTE, messageId: messageId++ }, on);
  await received.take(1, ({ data }) => (data as Conflict).causedBy === marker);
  return received.events.map(({ data }) => data as Conflict).filter(({ causedBy }) => causedBy === routeId);
}

function notesOfConflicts(): Promise<string[]> {
  return new Promise((resolve) => {
    platform.nc.subscribe(subjects.report('conflicts'), {
      max: 1,
      callback: (_, message) => resolve(message.json<ServiceReport>().notes),
    });
    platform.nc.publish(subjects.rollCall);
  });
}

const SERVICES = ['ingest', 'validation', 'routing', 'conflicts'];

beforeAll(async () => {
  platform = await startPlatform({ services: SERVICES });
  liike = await platform.collect('liike');
});
afterAll(() => Promise.all([platform.stop(), restored?.stop()]));

it('says that conflicts cannot be found, until there is a register', async () => {
  await waitFor(async () => (await notesOfConflicts()).join().includes('conflicts cannot be found'));
  await accept('elements', example('elements.csv'));
  await waitFor(async () => (await notesOfConflicts()).length === 0);
});

it('gives one CONFLICT for a route through V041 while the Tampere work is ACTIVE', async () => {
  await accept('trackwork', example('tampere-track-work.json'));
  expect(await alertsOf(await accept('routeset', ROUTE))).toMatchObject([
    {
      severity: 'CONFLICT',
      notificationId: '1.2.246.586.7.1.1001',
      notificationVersion: 1,
      trainNumber: '21',
      stationCode: 'TPE',
      sectionId: 'V041',
      elementName: 'TPE V0041',
    },
  ]);
});

it('gives none after a FINISHED version, which tells subscribers what changed', async () => {
  await accept('trackwork', example('tampere-track-work-finished.json'));
  expect(await alertsOf(await accept('routeset', example('tampere-route-later.json')))).toEqual([]);
  const [, finished] = await liike.take(2, 'trackwork');
  expect(finished?.data).toMatchObject({
    change: { latest: true, differences: [{ field: 'state', after: 'FINISHED' }, { field: 'modified' }] },
  });
});

it('takes what a subscriber got as a duplicate, and other content as a clash', async () => {
  const [first] = await liike.take(1, 'trackwork');
  const data = first?.data as object;
  expect(await platform.send('trackwork', [data, { ...data, state: 'PASSIVE' }])).toMatchObject([
    { status: 'duplicate', id: first?.id },
    { status: 'rejected', errors: [{ code: 'VERSION_CLASH' }] },
  ]);
});

it('alerts once after the service is killed and the read models deleted', async () => {
  await accept('restriction', example('restriction.json'));
  const restricted = { ...ROUTE, intermediateRouteSections: [{ sectionId: 'E003' }] };
  const routeId = await accept('routeset', restricted);
  rmSync(join(platform.dataDir, 'read-models'), { recursive: true });
  await platform.kill('conflicts');
  expect(await alertsOf(routeId)).toMatchObject([
    { severity: 'NOTICE', limitation: 'TEMPORARY_SPEED_LIMIT' },
  ]);
});

it('gives a notification its impact and its destinations once its elements come', async () => {
  const [point, element] = ['39.1', '24.1'].map((id) => `1.2.246.586.1.${id}`);
  const now = new Date().toISOString();
  const { id, organization } = json('restriction') as { id: string; organization: string };
  const early = {
    id: `${id}9`,
    version: 1,
    state: 'SENT',
    organization,
    created: now,
    modified: now,
    startDate: now,
  };
  const locations = [
    { locationType: 'WORK', operatingPointId: point, identifierRanges: [{ elementId: element }] },
  ];
  const rules = join(platform.dataDir, 'oulu.yaml');
  const own = '  oulu: { rules: [{ kind: restriction, station: OL }] }';
  writeFileSync(rules, `${readFileSync(packageFile('config', 'routing.yaml'), 'utf8')}${own}`);
  expect(await platform.cli(['rules', 'apply', rules])).toMatchObject({ code: 0 });
  const oulu = await platform.collect('oulu');
  const routeEnd = { sectionId: 'V1', stationInformation: { stationCode: 'OL', stationUICCode: '370' } };
  const routeSetId = await accept('routeset', { ...ROUTE, timeStamp: now, trainNumber: '7', routeEnd });
  const causedBy = await accept('restriction', { ...early, limitation: 'SWITCH_LOCKED', locations });
  await accept('elements', { id: element, kind: 'switch', station: 'OL', name: 'V001' });

  const [placed] = await oulu.take(1, 'restriction');
  expect(placed?.data).toMatchObject({ ...early, change: { stationCodes: ['OL'], formerStationCodes: [] } });
  // Another round, in which nothing may be repeated.
  await accept('elements', { id: point, kind: 'operating-point', station: 'OLT' });
  const all = await platform.collect('all');
  await all.take(1, ({ data }) => JSON.stringify(data).includes('"formerStationCodes":["OL"]'));
  await alertsOf(routeSetId);
  const told = liike.events.filter(({ data }) => JSON.stringify(data).includes(early.id));
  expect(told).toMatchObject([{ id: causedBy }, { data: { causedBy, routeSetId, whenPlaced: true } }]);
  expect(await platform.cli(['replay', 'decide'])).toMatchObject({ code: 0 });
});

it('knows the notifications and the register that came by import', async () => {
  const backup = join(platform.dataDir, 'backup.jsonl');
  expect(await platform.cli(['export', backup])).toMatchObject({ code: 0 });
  restored = await startPlatform({ services: SERVICES });
  expect(await restored.cli(['import', backup])).toMatchObject({ code: 0 });
  const received = await restored.collect('liike');
  const routeId = await accept('routeset', { ...ROUTE, trainNumber: '25' }, restored);
  expect(await alertsOf(routeId, restored, received)).toMatchObject([
    { severity: 'CONFLICT', trainNumber: '25' },
  ]);
  expect(await received.take(2, 'conflict')).toHaveLength(2);
});
