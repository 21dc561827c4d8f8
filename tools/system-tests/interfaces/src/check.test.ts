import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { authenticatorOf } from '@kulkutie/access';
import { connect, Sender } from '@kulkutie/client';
import { INPUT_KINDS } from '@kulkutie/kinds';
import { call, example } from '@kulkutie/system-fixtures';
import { eventually, removeFolder, runCli, startPlatform, tempFolder } from '@kulkutie/testing';

const folder = tempFolder();
const env = {
  KULKUTIE_ACCESS: join(folder, 'access.json'),
  KULKUTIE_NATS_CREDS: join(folder, 'platform.nk'),
};
const json = (name) => JSON.parse(example(name));
const ADAPTERS = { esko: '', tampere: '--kinds all --client-system any --stations TPE' };
const TOKENS = { ruma: 'sender --kinds trackwork,restriction,routeset', anna: 'operator', desk: 'reader' };
const tokens = {};
const connections = {};
let platform;

const station = fc.constantFrom('PSL', 'TPE');
const version = fc.integer({ min: 1, max: 6 });
const notification = (file) => fc.record({ version }).map((more) => ({ ...json(file), ...more }));
/** Few values, so that duplicates and late versions are common. */
const MESSAGES = {
  routeset: fc
    .record({ messageId: version, clientSystem: fc.constantFrom('ESKO', 'Ruma'), stationCode: station })
    .map(({ stationCode, ...more }) => ({
      ...json('route-set.json'),
      ...more,
      routeStart: { sectionId: 'E1' },
      routeEnd: { sectionId: '005', stationInformation: { stationCode, stationUICCode: 10 } },
    })),
  timetable: fc.tuple(version, fc.boolean()).map(([version, isCut]) => {
    const [train] = [json('timetable.json')].flat();
    const timeTableRows = train.timeTableRows.filter((row) => !isCut || row.stationShortCode === 'TPE');
    return { ...train, version: train.version + version - 3, timeTableRows };
  }),
  trackwork: notification('tampere-track-work.json'),
  restriction: notification('restriction.json'),
  stations: fc.record({
    stationShortCode: station,
    stationName: fc.constantFrom('A', 'B'),
    stationUICCode: version,
  }),
  elements: fc.record({ id: fc.constant('1.2.246.586.1.24.1'), kind: fc.constant('switch'), station }),
  override: version.map((track) => ({ ...json('override.json'), track: String(track) })),
  acknowledgement: version.map((nth) => ({ eventId: `5d1c0b52-7f3e-8a41-a6d2-0c9e4b7a1f3${nth}` })),
};
const attempt = fc.constantFrom(...INPUT_KINDS).chain((kind) =>
  fc.record({
    kind: fc.constant(kind),
    // `cli` has the platform's key.
    sender: fc.constantFrom('esko', 'tampere', 'ruma', 'anna', 'cli'),
    body: fc.oneof({ weight: 9, arbitrary: MESSAGES[kind] }, fc.constant({ trainNumber: 'x', id: 1 })),
  }),
);
const rule = fc.oneof(
  fc.record({ station }),
  fc.record({ kind: fc.constantFrom(...INPUT_KINDS) }),
  fc.record({ kind: fc.constantFrom('trackwork', 'restriction', 'timetable'), station }),
  fc.record({ clientSystem: fc.constantFrom('ESKO', 'RUMA') }),
);
const DESTINATIONS = ['miku', 'traveller', 'liike'];

const post = (path, body, token) =>
  call(platform.httpUrl, path, { body, headers: { authorization: `Bearer ${tokens[token]}` } });

async function send({ kind, sender, body }) {
  if (!tokens[sender])
    return (await new Sender(connections[sender] ?? platform.nc, sender).send(kind, body))[0];
  const answer = await post(`ingest/${kind}`, body, sender);
  return (
    answer.body.results?.[0] ?? {
      status: 'rejected',
      errors: [{ message: answer.body.detail }],
      warnings: [],
    }
  );
}

beforeAll(async () => {
  const access = async (words) =>
    (await runCli(['access', ...words.trim().split(' ')], { env })).stdout.trim();
  await access('init');
  for (const [name, flags] of Object.entries(ADAPTERS)) await access(`add adapter ${name} ${flags}`);
  for (const [name, flags] of Object.entries(TOKENS))
    tokens[name] = await access(`add token ${name} --role ${flags}`);
  platform = await startPlatform({ env, services: ['ingest', 'validation', 'routing', 'api'] });
  for (const name of Object.keys(ADAPTERS))
    connections[name] = await connect(platform.natsUrl, {
      authenticator: authenticatorOf(join(folder, `adapter-${name}.nk`)),
    });
  await platform.send('elements', example('elements.csv'));
  await platform.send('timetable', example('timetable.json'));
});

afterAll(async () => {
  await Promise.all(Object.values(connections).map((nc) => nc.close()));
  await platform?.stop();
  removeFolder(folder);
});

it("lets a sender's token check its own messages, and shows it no traffic", async () => {
  const body = example('restriction.json');
  const [own] = (await post('check/restriction', body, 'ruma')).body.results;
  const [readers] = (await post('check/restriction', body, 'desk')).body.results;
  expect([own.status, own.impact, readers.impact]).toEqual(['accepted', undefined, expect.anything()]);
  expect((await post('check/restriction?sender=anna', body, 'ruma')).status).toBe(403);
});

it("keeps a sender from moving another station's element to its own", async () => {
  const body = { id: '1.2.246.586.1.24.2', kind: 'switch', station: 'PSL' };
  await send({ kind: 'elements', sender: 'cli', body });
  const { errors } = await send({ kind: 'elements', sender: 'tampere', body: { ...body, station: 'TPE' } });
  expect(errors).toMatchObject([{ code: 'STATION_NOT_ALLOWED' }]);
});

it('gives the verdict and the destinations that sending then does, for any kind, sender and rules', async () => {
  const streams = await Promise.all(
    ['all', ...DESTINATIONS].map(async (name) => [name, await platform.collect(name)]),
  );
  const rules = fc.array(rule, { minLength: 1, maxLength: 2 });
  const round = fc.tuple(fc.tuple(rules, rules, rules), fc.array(attempt, { minLength: 50, maxLength: 50 }));
  const seen = new Set();
  for (const [lists, attempts] of fc.sample(round, { seed: 19, numRuns: 3, unbiased: true })) {
    const named = lists.map((list, nth) => [
      DESTINATIONS[nth],
      { rules: list.map((conditions, place) => ({ name: `rule ${place}`, ...conditions })) },
    ]);
    writeFileSync(join(folder, 'rules.yaml'), JSON.stringify({ destinations: Object.fromEntries(named) }));
    expect(await platform.cli(['rules', 'apply', join(folder, 'rules.yaml')])).toMatchObject({ code: 0 });

    const foretold = [];
    for (const one of attempts) {
      const [checked] = (await post(`check/${one.kind}?sender=${one.sender}`, one.body, 'desk')).body.results;
      const { id, status, errors, warnings } = await send(one);
      expect([one, checked]).toMatchObject([one, { status, errors, warnings }]);
      if (status === 'accepted')
        foretold.push([id, checked.destinations.map(({ destination }) => destination)]);
      const isLate = warnings.some(({ code }) => code === 'LATE_VERSION');
      if (isLate || status !== 'accepted') expect(checked.impact).toBeUndefined();
      for (const fact of [status, checked.errors[0]?.code, isLate && 'late', `${one.kind} ${status}`])
        seen.add(fact);
    }
    const reached = (id) => streams.filter(([, { events }]) => events.some((event) => event.id === id));
    await eventually(() =>
      expect(foretold.map(([id]) => [id, reached(id).map(([name]) => name)])).toEqual(foretold),
    );
  }
  const codes = ['', 'KIND_', 'STATION_', 'CLIENT_SYSTEM_'].map((what) => `${what}NOT_ALLOWED`);
  expect([...seen]).toEqual(
    expect.arrayContaining(['duplicate', 'late', ...codes, ...INPUT_KINDS.map((kind) => `${kind} accepted`)]),
  );
});
