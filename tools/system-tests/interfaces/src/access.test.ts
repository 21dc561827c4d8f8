import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { authenticatorOf } from '@kulkutie/access';
import { connect, Sender, subscribe } from '@kulkutie/client';
import { packageFile } from '@kulkutie/settings';
import { eventually, removeFolder, runCli, startPlatform, tempFolder, waitFor } from '@kulkutie/testing';

const folder = tempFolder();
const inFolder = (name) => join(folder, name);
const example = (name) => packageFile('examples', name);
const route = JSON.parse(readFileSync(example('route-set.json'), 'utf8'));
const env = {
  KULKUTIE_ACCESS: inFolder('access.json'),
  KULKUTIE_NATS_CREDS: inFolder('platform.nk'),
  KULKUTIE_NATS_CA: inFolder('nats.crt'),
  KULKUTIE_NATS_SERVER_CERT: inFolder('nats.crt'),
  KULKUTIE_NATS_SERVER_KEY: inFolder('nats.key'),
  KULKUTIE_LOG_LEVEL: 'debug',
};
const connections = [];
let platform;
let token;
let routeId;
let subscriber;
const changes = [];

async function access(words) {
  const args = ['access', ...words.split(' ')];
  const result = await (platform ? platform.cli(args) : runCli(args, { env }));
  expect(result).toMatchObject({ code: 0 });
  return result.stdout.trim();
}

async function login(holder, options = {}) {
  const authenticator = authenticatorOf(inFolder(`${holder}.nk`));
  const tls = { caFile: env.KULKUTIE_NATS_CA };
  connections.push(await connect(platform.natsUrl, { authenticator, tls, timeout: 3000, ...options }));
  return connections.at(-1);
}

const get = (path, bearer = token) =>
  fetch(platform.httpUrl + path, { headers: { authorization: `Bearer ${bearer}` } });

beforeAll(async () => {
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost';
  execFileSync('openssl', [...request.split(' '), '-keyout', 'nats.key', '-out', 'nats.crt'], {
    cwd: folder,
    stdio: 'ignore',
  });
  await access('init');
  await access('add adapter esko');
  token = await access('add token desk --role reader');
  platform = await startPlatform({ env });
});

afterAll(async () => {
  await Promise.all(connections.map((nc) => nc.close()));
  await platform?.stop();
  removeFolder(folder);
});

it('carries a route set from an adapter to a subscriber who was added while it ran', async () => {
  await access('add subscriber screens --destination miku');
  const screens = await waitFor(() => login('subscriber-screens'));
  subscriber = await waitFor(() =>
    subscribe(screens, 'miku', { durable: 'screens' }, ({ type, data }) => {
      if (type === 'kulkutie.trackchange.v1') changes.push(data);
    }),
  );

  await waitFor(async () => (await get('/health')).ok);
  const asEsko = ['--sender', 'esko', '--nats-creds', inFolder('adapter-esko.nk')];
  expect(await platform.cli(['send', 'timetable', example('timetable.json'), ...asEsko])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('--kinds routeset,timetable'),
  });
  // The platform's key keeps its rights under the adapter's name.
  expect(
    (await platform.cli(['send', 'timetable', example('timetable.json'), '--sender', 'esko'])).code,
  ).toBe(0);
  const [verdict] = await new Sender(await login('adapter-esko'), 'esko').send('routeset', route);
  expect(verdict.status).toBe('accepted');
  routeId = verdict.id;

  expect(await waitFor(() => changes[0])).toMatchObject({ track: '5', causedBy: routeId });
  const tailed = await platform.cli(['tail', 'miku', '--last', '1', '--no-follow', '--json']);
  expect(JSON.parse(tailed.stdout).data).toEqual(changes[0]);
});

it("gives a subscriber's key its own destination's state, and moves no other's consumer", async () => {
  const screens = await login('subscriber-screens');
  const ask = async (name, request) =>
    (await screens.request(`kulkutie.state.${name}`, request, { timeout: 10_000 })).json();
  expect(await ask('miku')).toMatchObject({ sequence: 2, events: [] });
  expect(await ask('miku', '{"consumer":"other"}')).toMatchObject({ status: 403 });
  for (const name of ['all', 'miku.other']) await expect(ask(name)).rejects.toThrow(/permissions violation/i);
});

it("follows a message's ID through the services' logs", () =>
  eventually(() => {
    const lines = platform.up.output.stdout.split('\n').filter((line) => line.includes(routeId));
    const services = lines.map((line) => JSON.parse(line)).filter(({ id }) => id === routeId);
    expect(services.map(({ service }) => service)).toEqual(
      expect.arrayContaining(['ingest', 'validation', 'routing', 'miku']),
    );
  }));

it('holds an adapter to its sender name, its ClientSystem and the full form', async () => {
  const esko = await login('adapter-esko');
  await expect(new Sender(esko, 'taika').send('routeset', route)).rejects.toMatchObject({ reason: 'denied' });
  const [verdict] = await new Sender(esko, 'esko').send('routeset', { ...route, clientSystem: 'TAIKA' });
  expect(verdict).toMatchObject({ status: 'rejected', errors: [{ field: 'clientSystem' }] });
  const theirs = readFileSync(example('route-set-digitraffic.json'));
  expect((await new Sender(esko, 'esko').send('routeset', theirs))[0].errors[0].code).toBe(
    'FORM_NOT_ALLOWED',
  );
});

it('wants a key, and a certificate that the client trusts', async () => {
  await expect(login('platform', { authenticator: undefined })).rejects.toThrow(/authorization/i);
  await expect(login('platform', { tls: {} })).rejects.toThrow(/self.signed/);
});

it('shows the traffic in status and in the metrics', async () => {
  await waitFor(async () =>
    /^kulkutie_verdicts_total.*"esko".*"rejected".* 3$/m.test(await (await get('/metrics')).text()),
  );
  await eventually(async () => {
    const { code, stdout } = await platform.cli(['status', '--json']);
    expect(JSON.parse(stdout)).toMatchObject({
      problems: [],
      notes: expect.not.arrayContaining([expect.stringContaining('nats-server')]),
      senders: [{ name: 'esko', rejected: 3 }],
      destinations: expect.arrayContaining([
        expect.objectContaining({ name: 'miku', consumers: [{ name: 'screens', lag: 0 }] }),
      ]),
    });
    expect(code).toBe(0);
  });
  expect((await get('/metrics', 'unknown')).status).toBe(401);
});

it.each([
  [['status'], "status needs the platform's key"],
  [['tail', 'miku'], "tail needs the platform's key"],
  [['send', 'routeset', 'examples/route-set.json'], "give the key's own name as --sender"],
])("tells what %j needs when it has an adapter's key", async (args, hint) => {
  const { code, stderr } = await platform.cli([...args, '--nats-creds', inFolder('adapter-esko.nk')]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(hint)]);
});

it('holds a sender to its new kinds, and warns of an unknown destination', async () => {
  await access('limit adapter esko --kinds routeset,stations --rate 100');
  const sender = new Sender(await login('adapter-esko'), 'esko');
  await waitFor(async () => (await sender.send('stations', {}))[0].errors[0].code !== 'KIND_NOT_ALLOWED');
  const { stderr } = await platform.cli(['access', 'add', 'subscriber', 'screens', '--destination', 'mikuu']);
  expect(stderr).toMatch(/mikuu is unknown.*miku\b/);
});

it('lets the old token and key work beside the new ones after a renewal', async () => {
  const renewed = await access('renew token desk');
  await waitFor(async () => (await get('/metrics', renewed)).ok);
  expect((await get('/metrics')).status).toBe(200);
  await access('retire token desk');
  await waitFor(async () => (await get('/metrics')).status === 401);
  token = renewed;

  copyFileSync(inFolder('adapter-esko.nk'), inFolder('old.nk'));
  await access('renew adapter esko');
  await waitFor(() => login('adapter-esko'));
  await login('old');
});

it("goes on working when the platform's key is renewed, and the old key does not", async () => {
  const oldKey = inFolder('old.nk');
  copyFileSync(env.KULKUTIE_NATS_CREDS, oldKey);
  const old = await login('old', { reconnect: false });
  await access('renew platform --overlap-hours 0');
  await waitFor(() => old.isClosed());
  const sender = new Sender(await waitFor(() => login('adapter-esko')), 'esko');
  const later = { ...route, messageId: 1202, timeStamp: '2026-03-02T06:25:20Z' };
  const stationInformation = { ...route.routeEnd.stationInformation, commercialTrackId: '6' };
  await sender.publish('routeset', { ...later, routeEnd: { sectionId: '006', stationInformation } });
  await waitFor(() => changes.at(-1).track === '6');
  await subscriber.stop();
  await expect(login('old')).rejects.toThrow(/authorization/i);
});

it('cuts off a subscriber that is removed, and deletes its consumer', async () => {
  const screens = await login('subscriber-screens', { reconnect: false });
  copyFileSync(inFolder('subscriber-screens.nk'), inFolder('removed.nk'));
  await access('remove subscriber screens');
  await waitFor(() => screens.isClosed());
  await waitFor(() => login('platform'));
  await expect(login('removed')).rejects.toThrow(/authorization/i);
  const { consumers } = await jetstreamManager(platform.nc, { checkAPI: false });
  await waitFor(() =>
    consumers.info('KULKUTIE_OUT_miku', 'screens').then(
      () => false,
      (error) => /not found/.test(error.message),
    ),
  );
});

it('judges what a removed adapter had queued by the rights that it had, and logs who paused it', async () => {
  expect((await platform.cli(['sender', 'pause', 'esko'])).code).toBe(0);
  const adapter = await login('adapter-esko', { reconnect: false });
  const sender = new Sender(adapter, 'esko');
  await sender.publish('override', readFileSync(example('override.json')));
  await sender.publish('routeset', { ...route, messageId: 1203 });
  await access('remove adapter esko');
  await waitFor(() => adapter.isClosed());
  const operator = await waitFor(() => login('platform'));
  const verdicts = [];
  operator.subscribe('kulkutie.verdict.esko', {
    callback: (_, message) => verdicts.push(...message.json().results),
  });
  await operator.flush();
  await waitFor(async () => (await platform.cli(['sender', 'resume', 'esko'])).code === 0);
  await waitFor(() => verdicts.length >= 2);
  expect(verdicts).toMatchObject([{ errors: [{ code: 'NOT_ALLOWED' }] }, { status: 'accepted' }]);
  expect((await platform.cli(['audit', 'changes'])).stdout).toContain(
    `esko paused by ${userInfo().username}@`,
  );
});

it('records each change of access, with who made it', async () => {
  const changes = await waitFor(async () => {
    const { stdout } = await platform.cli(['audit', 'changes']);
    return /removed.*screens|screens.*removed/.test(stdout) && stdout;
  });
  expect(changes).toContain(`${userInfo().username}@${hostname()}`);
  expect(changes).not.toContain(token);
});

it('keeps keys and tokens out of the logs and the access file', () => {
  const { stdout, stderr } = platform.up.output;
  const written = stdout + stderr + readFileSync(env.KULKUTIE_ACCESS, 'utf8');
  expect(written).not.toContain(token);
  expect(written).not.toMatch(/SU[A-Z2-7]{56}/);
});
