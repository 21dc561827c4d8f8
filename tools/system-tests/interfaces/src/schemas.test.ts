import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Ajv } from 'ajv';
import { Sender } from '@kulkutie/client';
import { KINDS, routeSetXml } from '@kulkutie/kinds';
import { packageFile } from '@kulkutie/settings';
import { simulateNetwork } from '@kulkutie/simulator';
import { sharedData, startPlatform, waitFor, withSharedData } from '@kulkutie/testing';
import { CORE_SERVICES, example } from '@kulkutie/system-fixtures';
import { asyncApi, channelOf, schemaFaults, validByXsd } from './published-schemas.fixture';

const ROUTE = JSON.parse(example('route-set.json'));
const heard = [];
let platform, sender;

beforeAll(async () => {
  platform = await startPlatform({ services: [...CORE_SERVICES, 'miku', 'conflicts'] });
  sender = new Sender(platform.nc, 'schemas');
  for (const branch of ['verdict', 'rejected', 'out', 'replay']) {
    platform.nc.subscribe(`kulkutie.${branch}.>`, {
      callback: (_, message) => heard.push({ subject: message.subject, payload: message.json() }),
    });
  }
  await platform.send('timetable', example('timetable.json'));
});
afterAll(() => platform.stop());

const passes = async (kind, payload) =>
  (await sender.send(kind, payload)).map(({ status }) => status !== 'rejected');

describe('the example programs', () => {
  const children = [];
  afterAll(() => children.forEach((child) => child.kill('SIGKILL')));

  function start(name, ...args) {
    const env = { ...process.env, KULKUTIE_NATS_URL: platform.natsUrl };
    const child = spawn(process.execPath, [packageFile('examples', name), ...args], { env });
    children.push(child);
    const run = {
      child,
      output: '',
      ended: once(child, 'close').then(([code]) => `${run.output}exit ${code}`),
    };
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (run.output += text));
    return run;
  }

  it('take two route sets to two track changes, with the client and without', async () => {
    const subscribers = [start('subscriber.mjs'), start('plain-nats-subscriber.mjs')];
    expect(await start('plain-nats-adapter.mjs').ended).toBe('accepted\nexit 0');
    expect(await start('adapter.mjs').ended).toMatch(/^accepted [\da-f-]{36}\nexit 0$/);
    for (const run of subscribers) {
      await waitFor(() => run.output.split('\n').length > 2);
      run.child.kill('SIGINT');
      expect(await run.ended).toMatch(/^.*27.*track 5.*\n.*27.*track 6.*\nexit 0$/);
    }
  });
});

describe('the schemas for senders pass what the platform passes, and no fault that it rejects', () => {
  const at = (stationCode, stationUICCode?, commercialTrackId?) => ({
    stationInformation: { stationCode, stationUICCode, commercialTrackId },
  });
  const GOOD = [
    {},
    {
      trainNumber: undefined,
      departureDate: undefined,
      routeType: 'S',
      intermediateRouteSections: undefined,
    },
    { messageId: 9_999_999, trainNumber: 'F123', timeStamp: '2026-03-02T08:25:10.5+02:00' },
    {
      routeStart: at('LÄ'),
      intermediateRouteSections: [at('MN_V', '1')],
      routeEnd: at('R934', '99999', '6011'),
    },
    { intermediateRouteSections: Array(998).fill({ sectionId: 'V1' }) },
  ];
  const FAULTY = [
    ...['messageId', 'timeStamp', 'clientSystem', 'routeType', 'routeStart', 'routeEnd'].map((field) => ({
      [field]: undefined,
    })),
    ...[0, 10_000_000].map((messageId) => ({ messageId })),
    { timeStamp: '2026-02-30T06:00:00Z' },
    { trainNumber: '1234567' },
    { departureDate: 'today' },
    { routeType: 'X' },
    ...[{}, at('PSL'), at('PASILA', '10'), at('P.L', '10'), at('PSL', '123456')].map((routeEnd) => ({
      routeEnd,
    })),
    { intermediateRouteSections: [at('PSL')] },
    { intermediateRouteSections: Array(999).fill({ sectionId: 'V1' }) },
  ];
  const routes = JSON.parse(
    JSON.stringify([...GOOD, ...FAULTY].map((changes) => ({ ...ROUTE, ...changes }))),
  );
  const expected = [...GOOD.map(() => true), ...FAULTY.map(() => false)];

  it('in JSON', async () => {
    expect(await passes('routeset', routes)).toEqual(expected);
    expect(routes.map((route) => schemaFaults('route-set.schema.json', route).length === 0)).toEqual(
      expected,
    );
  });

  it('in XML', async () => {
    const documents = [example('route-set.xml'), ...routes.map(routeSetXml)];
    expect(await passes('routeset', documents.join(''))).toEqual([true, ...expected]);
    expect(await validByXsd(documents)).toEqual([true, ...expected]);
  });

  it("in Digitraffic's form", async () => {
    const theirs = [
      {},
      { departureDate: null },
      { routesections: [] },
      { messageId: '0', trainNumber: 'F1234567', clientSystem: null },
      {
        routesections: [
          { sectionId: '', stationCode: 'ILMALA' },
          { sectionId: 'a', stationCode: null, commercialTrackId: '1' },
        ],
      },
      { messageTime: null },
      { routeType: 'X' },
    ].map((changes) => ({
      ...JSON.parse(example('route-set-digitraffic.json')),
      ...changes,
    }));
    const valid = theirs.map(
      (route) => schemaFaults('route-set-digitraffic.schema.json', route).length === 0,
    );
    expect(valid).toEqual([true, true, true, true, true, false, false]);
    expect(await passes('routeset', theirs)).toEqual(valid);
  });
});

it('describes what simulated CTC systems send', async () => {
  const steps = [...simulateNetwork({ seed: 3, from: Date.parse('2026-04-01T06:00Z'), trains: 8 })];
  await Promise.all(steps.map(({ kind, payload }) => sender.send(kind, payload())));
  const good = steps.filter(({ verdict }) => verdict === 'accepted');
  const xml = good.map(({ payload }) => payload()).filter((text) => text.startsWith('<'));
  expect(new Set(await validByXsd(xml))).toEqual(new Set([true]));
  expect(
    good.flatMap(
      ({ kind, sender, payload }) =>
        channelOf(`kulkutie.in.${kind}.${sender}`, JSON.parse(payload('json'))).faults,
    ),
  ).toEqual([]);
});

withSharedData(
  it,
  'stations.json',
  'timetables',
  'ruma',
)('takes every public data file as it is', async () => {
  for (const [kind, file, count] of [
    ['stations', 'stations.json', 549],
    ['timetable', 'timetables/ic1-2020-07-15.json', 1],
    ['timetable', 'timetables/ic5-2025-02-10.json', 1],
    ['timetable', 'timetables/u8462-2020-08-22.json', 1],
    ['timetable', 'timetables/u8462-2020-08-22-cancelled.json', 1],
    ['trackwork', 'ruma/track-work.json', 1],
    ['restriction', 'ruma/traffic-restriction.json', 1],
  ]) {
    const bytes = readFileSync(sharedData(file));
    expect(await passes(kind, bytes)).toEqual(Array(count).fill(true));
    const [first] = [JSON.parse(bytes.toString())].flat();
    expect(channelOf(`kulkutie.in.${kind}.test`, first).faults).toEqual([]);
  }
});

it('describes all that the platform has sent, which is every kind on every channel', async () => {
  // It closes the switch under a live route.
  const closure = {
    ...JSON.parse(example('tampere-track-work.json')),
    id: '1.2.246.586.7.1.1002',
    modified: JSON.parse(example('tampere-route.json')).timeStamp,
  };
  for (const [kind, payload] of [
    ['elements', example('elements.csv')],
    ['trackwork', example('tampere-track-work.json')],
    ['restriction', example('restriction.json')],
    ['routeset', example('tampere-route.json')],
    ['trackwork', closure],
    ['trackwork', example('tampere-track-work-finished.json')],
    ['override', example('override.json')],
  ]) {
    expect(await passes(kind, payload)).not.toContain(false);
  }
  const firstOf = (kind) => heard.find(({ payload }) => payload.type === `kulkutie.${kind}.v1`)?.payload;
  const conflict = await waitFor(() => firstOf('conflict'));
  expect(await passes('acknowledgement', { eventId: conflict.id })).toEqual([true]);
  expect(await platform.cli(['erase', 'notification', 'RT1001', '--reason', 'Asked'])).toMatchObject({
    code: 0,
  });
  await waitFor(() => [...KINDS, 'rejected'].every(firstOf));
  expect(await platform.cli(['replay', 'send', 'miku'])).toMatchObject({ code: 0 });
  await platform.nc.flush();

  const described = heard.map(({ subject, payload }) => channelOf(subject, payload));
  expect(described.flatMap(({ faults }) => faults)).toEqual([]);
  expect(new Set(described.map(({ channel }) => channel))).toEqual(
    new Set(['verdicts', 'rejections', 'events', 'replays']),
  );
});

it('notices a field that is not described, in every kind of event', () => {
  const byType = new Map(heard.filter(({ payload }) => payload.type).map((one) => [one.payload.type, one]));
  expect(byType.size).toBe(KINDS.length + 1);
  for (const { subject, payload } of byType.values()) {
    const { faults } = channelOf(subject, { ...payload, data: { ...payload.data, surprise: 1 } });
    expect(faults.join()).toContain('surprise');
  }
});

it('is a valid AsyncAPI 3.0 document', () => {
  const specification = createRequire(import.meta.url)('@asyncapi/specs/schemas/3.0.0-without-$id.json');
  const validate = new Ajv({
    strict: false,
    validateFormats: false,
    validateSchema: false,
    meta: false,
    inlineRefs: false,
    code: { optimize: false },
  }).compile(specification);
  validate(asyncApi);
  expect(validate.errors).toBeNull();
  expect(validate({ ...asyncApi, operations: { send: { action: 'shout' } } })).toBe(false);
});
