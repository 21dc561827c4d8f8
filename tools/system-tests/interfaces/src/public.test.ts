import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { request } from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { call } from '@kulkutie/system-fixtures';
import { removeFolder, runCli, startCli, startPlatform, tempFolder, waitFor } from '@kulkutie/testing';

const PASSENGER =
  /^\/api\/v1\/(stations$|stations\/{station}\/board|gtfs|siri|trains|live-trains|metadata\/stations)/;
const ALWAYS_OPEN = /^\/health|\/session$/;
const SITE = 'https://screens.example';
const RATE = 100;
const folder = tempFolder();
const [cert, key, access] = ['http.crt', 'http.key', 'access.json'].map((name) => join(folder, name));
let platform, token;

/** Over HTTPS, trusting our certificate alone. A stream stays open until `leave`. */
const ask = (path, headers = {}, method = 'GET') =>
  new Promise((resolve, reject) => {
    const sent = request(
      platform.httpUrl + path,
      { method, headers, ca: readFileSync(cert), agent: false },
      async (answer) => {
        const body = /event-stream/.test(answer.headers['content-type']) ? '' : await text(answer);
        resolve({ status: answer.statusCode, headers: answer.headers, body, leave: () => sent.destroy() });
      },
    );
    sent.on('error', reject).end();
  });

beforeAll(async () => {
  const make =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...make.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });
  const env = { KULKUTIE_ACCESS: access, KULKUTIE_NATS_CREDS: join(folder, 'platform.nk') };
  await runCli(['access', 'init'], { env });
  token = (await runCli(['access', 'add', 'token', 'planner', '--role', 'reader'], { env })).stdout.trim();
  platform = await startPlatform({
    env,
    services: ['api'],
    args: [
      '--public',
      '--cors-origins',
      `${SITE}/`,
      '--public-rate',
      `${RATE}`,
      '--trusted-proxies',
      '127.0.0.1',
      '--http-cert',
      cert,
      '--http-key',
      key,
    ],
  });
  await waitFor(async () => (await ask('/api/v1/stations')).status === 200);
});
afterAll(async () => {
  await platform?.stop();
  removeFolder(folder);
});

it('serves HTTPS, and the command line still works', async () => {
  expect(platform.up.output.stdout).toContain('https://127.0.0.1:');
  expect((await platform.cli(['status'])).code).toBe(0);
});

it('opens the passenger routes, to the named site too, and no other route', async () => {
  const { paths } = JSON.parse((await ask('/docs/openapi.json')).body);
  const values = { date: '2026-03-02', train: '27', kind: 'routeset' };
  const guarded = Object.keys(paths).filter((path) => !ALWAYS_OPEN.test(path));
  expect(guarded.filter((path) => PASSENGER.test(path)).length).toBeGreaterThanOrEqual(14);
  for (const path of guarded) {
    const [[method, operation]] = Object.entries(paths[path]);
    const url = path.replace(/{(\w+)}/g, (_, name) => values[name] ?? 'PSL');
    const { status, headers, leave } = await ask(url, { origin: SITE }, method);
    leave();
    expect([path, status, headers['access-control-allow-origin'], operation['x-passenger-route']]).toEqual(
      PASSENGER.test(path) ? [path, 200, SITE, true] : [path, 401, undefined, undefined],
    );
  }
  expect((await ask('/api/v1/stations/PSL/board?asOf=2026-03-02')).status).toBe(401);
  expect((await ask('/api/v1/siri/et', { origin: 'https://other.example' })).headers).not.toHaveProperty(
    'access-control-allow-origin',
  );
});

it("answers a browser's preflight", async () => {
  const asking = {
    origin: SITE,
    'access-control-request-method': 'GET',
    'access-control-request-headers': 'digitraffic-user',
  };
  expect(await ask('/api/v1/live-trains', asking, 'OPTIONS')).toMatchObject({
    status: 204,
    headers: { 'access-control-allow-origin': SITE, 'access-control-allow-headers': 'digitraffic-user' },
  });
});

it('limits each address, but not a token', async () => {
  const from = (address, more?) => ask('/api/v1/stations', { 'x-forwarded-for': address, ...more });
  const answers = await Promise.all(Array.from({ length: RATE + 1 }, () => from('192.0.2.1')));
  expect(answers.filter(({ status }) => status !== 200)).toMatchObject([
    { status: 429, headers: { 'retry-after': expect.stringMatching(/^\d+$/) } },
  ]);
  expect((await from('192.0.2.2')).status).toBe(200);
  expect((await from('192.0.2.1', { authorization: `Bearer ${token}` })).status).toBe(200);
});

it('limits the streams that an address keeps open', async () => {
  const watch = (address) => ask('/api/v1/stations/PSL/board/live', { 'x-forwarded-for': address });
  const answers = await Promise.all(Array.from({ length: RATE / 2 + 1 }, () => watch('192.0.2.3')));
  answers.push(await watch('192.0.2.4'));
  for (const { leave } of answers) leave();
  expect(answers.filter(({ status }) => status !== 200)).toMatchObject([
    { status: 429, body: expect.stringContaining('may keep 50 streams open') },
  ]);
  (await waitFor(() => watch('192.0.2.3').then((again) => again.status === 200 && again))).leave();
});

it('keeps the rest for this machine when there is no access file', async () => {
  const env = {
    KULKUTIE_DATA: join(folder, 'open'),
    KULKUTIE_NATS_URL: platform.natsUrl,
    KULKUTIE_NATS_CREDS: join(folder, 'platform.nk'),
    KULKUTIE_HTTP_PORT: '0',
  };
  const service = startCli(['run', 'api', '--public'], { env });
  try {
    const url = await waitFor(() => /"url":"(.+?)"/.exec(service.output.stdout)?.[1]);
    for (const headers of [
      { origin: SITE },
      { host: 'trains.example' },
      { 'x-forwarded-for': '192.0.2.1' },
    ]) {
      await waitFor(
        async () => (await call(url, 'stations', { headers })).headers['access-control-allow-origin'] === '*',
      );
      expect((await call(url, 'siri/et', { headers })).status).toBe(200);
      expect((await call(url, 'routesets', { headers })).status).toBe(403);
    }
  } finally {
    await service.stop();
  }
});

it.each([
  [['--public', '--host', '0.0.0.0'], 'would let anyone on the network'],
  [['--http-cert', cert, '--http-key', cert], 'must be a certificate and its key'],
])('refuses to start with %j', async (args, complaint) => {
  const { code, stderr } = await runCli(['up', ...args], { env: { KULKUTIE_DATA: join(folder, 'refused') } });
  expect([code, stderr]).toEqual([2, expect.stringContaining(complaint)]);
});
