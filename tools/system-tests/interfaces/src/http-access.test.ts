import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { hashOfToken, newKeyPair, newToken } from '@kulkutie/access';
import { jetStreams } from '@kulkutie/contracts';
import { openLogOf } from '@kulkutie/event-log';
import { streamPlans } from '@kulkutie/nats';
import { readSettings } from '@kulkutie/settings';
import { removeFolder, runCli, startCli, startNats, tempFolder, waitFor } from '@kulkutie/testing';
import { call, listen, numberedRoute } from '@kulkutie/system-fixtures';
import { Mappings } from '@kulkutie/validator';

// The api service runs alone, so what it queues stays in the queue and gets no verdict.
const TOKENS = {
  reader: newToken(),
  sender: newToken(),
  operator: newToken(),
  leaver: newToken(),
  screen: newToken(),
};
const OPEN = ['/health', '/health/live', '/health/ready', '/api/v1/session'];
let nats, nc, jsm, folder, env, service, url;

const bearer = (name) => ({ authorization: `Bearer ${TOKENS[name]}` });
const api = (path, options?) => call(url, path, options);
const queued = async () => (await jsm.streams.info(jetStreams.in('sender'))).state.messages;

function allow(...names) {
  const tokens = names.map((name) => ({
    name,
    sha256: hashOfToken(TOKENS[name]),
    roles: [name === 'leaver' ? 'reader' : name],
  }));
  const access = { version: 1, platformKey: newKeyPair().publicKey, adapters: [], subscribers: [], tokens };
  writeFileSync(env.KULKUTIE_ACCESS, JSON.stringify(access));
}

beforeAll(async () => {
  nats = await startNats();
  folder = tempFolder();
  env = {
    KULKUTIE_DATA: folder,
    KULKUTIE_NATS_URL: nats.url,
    KULKUTIE_HTTP_PORT: '0',
    KULKUTIE_ACCESS: join(folder, 'access.json'),
  };
  allow(...Object.keys(TOKENS));
  nc = await connect({ servers: nats.url });
  jsm = await jetstreamManager(nc);
  await jsm.streams.add(streamPlans.in(readSettings({}), 'sender'));
  service = startCli(['run', 'api'], { env });
  url = await waitFor(() => /"url":"(.+?)"/.exec(service.output.stdout)?.[1]);
});
afterAll(async () => {
  await service?.stop();
  await nc?.close();
  await nats?.stop();
  removeFolder(folder);
});

it('refuses to listen beyond loopback with no access control', async () => {
  const { code, stdout, stderr } = await runCli(['run', 'api'], {
    env: { ...env, KULKUTIE_ACCESS: '', KULKUTIE_OPEN: 'true', KULKUTIE_HOST: '0.0.0.0' },
  });
  expect([code, stdout + stderr]).toEqual([2, expect.stringContaining('would let anyone on the network')]);
});

it('refuses to take tokens beyond loopback with no TLS', async () => {
  const { code, stdout, stderr } = await runCli(['run', 'api'], {
    env: { ...env, KULKUTIE_HOST: '0.0.0.0' },
  });
  expect([code, stdout + stderr]).toEqual([2, expect.stringMatching(/--http-cert.*--plain-network/)]);
});

it("opens the passenger routes to a screen's token, and no other, nor their past", async () => {
  const { paths } = (await api('/docs/openapi.json')).body;
  const status = async (path, method = 'GET') =>
    (await fetch(url + path.replace(/{\w+}/g, '27'), { method, headers: bearer('screen') })).status;
  for (const path of Object.keys(paths).filter((path) => !OPEN.includes(path))) {
    const [[method, operation]] = Object.entries(paths[path]);
    const isOpen = (await status(path, method.toUpperCase())) !== 403;
    expect([path, isOpen]).toEqual([path, 'x-passenger-route' in operation]);
  }
  expect(await status('/api/v1/stations/PSL/board?asOf=2026-03-02T06:00:00Z')).toBe(403);
});

it('denies every route but the open ones to no token, a wrong token and the wrong role', async () => {
  const { paths } = (await api('/docs/openapi.json')).body;
  const guarded = Object.keys(paths).filter((path) => !OPEN.includes(path));
  expect(guarded.length).toBeGreaterThan(35);
  for (const path of guarded) {
    const body = paths[path].post && numberedRoute(1);
    const method = Object.keys(paths[path])[0].toUpperCase();
    const wrongRole = bearer(
      path.includes('/ingest/') ? 'reader' : path.includes('/check/') ? 'screen' : 'sender',
    );
    const statuses = [];
    for (const headers of [{}, { authorization: `Bearer ${hashOfToken(TOKENS.operator)}` }, wrongRole]) {
      statuses.push((await api(path.replace(/{\w+}/g, 'routeset'), { method, body, headers })).status);
    }
    expect([path, ...statuses]).toEqual([path, 401, 401, 403]);
  }
  expect(await queued()).toBe(0);
});

it("checks with a sender's token through that sender's mapping", async () => {
  const log = await openLogOf(readSettings(env));
  const text = 'own ? $error("mapped " & own) : $';
  await (await Mappings.open(log)).set({ sender: 'sender', kind: 'routeset', text }, 0);
  await log.close();
  const errorOf = async (name) =>
    (await api('check/routeset', { body: '<own>007</own>', headers: bearer(name) })).body.results?.[0]
      .errors[0];
  expect((await waitFor(() => errorOf('sender'))).message).toContain('mapped 007');
  expect((await errorOf('reader')).code).toBe('MALFORMED');
});

it('lets a reader and an operator read, under any host name', async () => {
  for (const name of ['reader', 'operator']) {
    const headers = { ...bearer(name), host: 'kulkutie.example' };
    await waitFor(async () => (await api('routesets', { headers })).status === 200);
    expect((await api('/metrics', { headers })).body).toContain('kulkutie_service_up{service="miku"} 0');
  }
});

it('tells a stranger whether it works, but not why not', async () => {
  const open = await api('/health');
  expect([open.status, Object.keys(open.body)]).toEqual([503, ['status', 'services']]);
  expect((await api('/health', { headers: bearer('reader') })).body.problems).toContain('miku is down');
  expect((await api('status', { headers: bearer('reader') })).body.problems).toContain('miku is down');
  expect((await api('/health/live')).status).toBe(200);
  expect((await api('/health/ready')).status).toBe(200);
  expect((await api('session')).body).toMatchObject({ accessControl: true, roles: [] });
  expect((await api('session', { headers: bearer('sender') })).body).toMatchObject({
    name: 'sender',
    roles: ['sender'],
  });
});

it('lets a token send under no other name', async () => {
  const { status } = await api('ingest/routeset?sender=esko', {
    body: numberedRoute(1),
    headers: bearer('sender'),
  });
  expect([status, await queued()]).toEqual([403, 0]);
});

it('answers 202 when the verdicts are slow, and meanwhile cuts off a token that was removed', async () => {
  const { ended } = await listen(`${url}/api/v1/live`, bearer('leaver'));
  allow('reader', 'sender', 'operator');
  const { status, body } = await api('ingest/routeset', {
    body: [numberedRoute(1), numberedRoute(2)],
    headers: bearer('sender'),
  });
  expect([status, body]).toEqual([202, { results: [], unanswered: 2 }]);
  expect((await jsm.streams.getMessage(jetStreams.in('sender'), { seq: 1 })).subject).toBe(
    'kulkutie.by.token.routeset.sender',
  );
  await ended;
  expect((await api('routesets', { headers: bearer('leaver') })).status).toBe(401);
});

it("pushes back with 503 while the sender's queue is full", async () => {
  await jsm.streams.update(jetStreams.in('sender'), { max_msgs: 1 });
  const { status, headers, body } = await api('ingest/routeset', {
    body: numberedRoute(3),
    headers: bearer('sender'),
  });
  await jsm.streams.update(jetStreams.in('sender'), { max_msgs: -1 });
  expect([status, headers['retry-after']]).toEqual([503, '2']);
  expect(body).toMatchObject({ detail: expect.stringContaining('full'), queued: 0 });
});

it('answers the request in hand on SIGTERM, ends the streams, and has logged no token', async () => {
  const { ended } = await listen(`${url}/api/v1/live`, bearer('reader'));
  const answer = api('ingest/routeset', { body: numberedRoute(4), headers: bearer('sender') });
  await waitFor(async () => (await queued()) === 2);
  const { code, stdout, stderr } = await service.stop();
  await ended;
  expect([(await answer).status, code]).toEqual([202, 0]);
  expect(stdout).toContain('"role":"stopped"');
  expect(stdout + stderr).not.toContain('kt_');
});
