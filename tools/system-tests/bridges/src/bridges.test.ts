import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import mqtt from 'mqtt';
import { Webhook } from 'standardwebhooks';
import { validateXML } from 'xmllint-wasm';
import { packageFile } from '@kulkutie/settings';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { call, example } from '@kulkutie/system-fixtures';
import { eventually, removeFolder, startPlatform, tempFolder, waitFor } from '@kulkutie/testing';
import { countInFlight, findMosquitto, newMosquitto, RECEIVE_MAXIMUM } from './mosquitto.fixture';

const KEY = Buffer.alloc(32, 'kulkutie').toString('base64');
const folder = tempFolder();
const found = await findMosquitto();
const withMosquitto = found ? it : it.skip;
const clients = [];
const hook = { status: 200, posts: [], taken: [] };
/** What the other webhooks got, by path. */
const others = { '/xml': [], '/gone': [], '/mapped': [], '/failing': [] };
const server = createServer(async (request, response) => {
  const post = { headers: request.headers, body: await text(request), at: performance.now() };
  if (others[request.url]?.push(post))
    return void response.writeHead(request.url === '/gone' ? 410 : 204).end();
  hook.posts.push(post);
  if (hook.status === 200) hook.taken.push(JSON.parse(post.body));
  response.writeHead(hook.status, hook.headers).end();
});
let broker;
let door;
let platform;

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  broker = found && (await newMosquitto(found, folder));
  await broker?.start();
  const webhook = `http://user:hunter2@127.0.0.1:${server.address().port}/hunter2`;
  door = broker && (await countInFlight(broker.url));
  const at = (path) => ({
    destination: 'all',
    webhook: `http://127.0.0.1:${server.address().port}${path}`,
    secret: '${HOOK_SECRET}',
  });
  const bridges = {
    xml: { ...at('/xml'), format: 'xml', freeText: true },
    gone: at('/gone'),
    mapped: { ...at('/mapped'), mapping: 'whole.jsonata' },
    failing: { ...at('/failing'), mapping: 'failing.jsonata' },
    partner: { destination: 'all', webhook, secret: '${HOOK_SECRET}' },
    ...(broker && {
      displays: { destination: 'all', mqtt: broker.url, prefix: 'rail' },
      counted: { destination: 'all', mqtt: door.url, prefix: 'rail/counted' },
      denied: { destination: 'all', mqtt: broker.url, prefix: 'elsewhere' },
    }),
  };
  writeFileSync(join(folder, 'whole.jsonata'), '{"laji": type, "sisus": data}');
  writeFileSync(
    join(folder, 'failing.jsonata'),
    'data.trainNumber = "101" ? $error("odd train") : data.trainNumber',
  );
  writeFileSync(join(folder, 'bridges.yaml'), JSON.stringify({ bridges }));
  platform = await startPlatform({
    args: ['--bridges', join(folder, 'bridges.yaml')],
    env: { HOOK_SECRET: `whsec_${KEY}`, KULKUTIE_LOG_LEVEL: 'debug' },
    services: ['ingest', 'validation', 'routing', 'miku', 'api', 'bridge'],
  });
});

afterAll(async () => {
  for (const client of clients) client.end(true);
  await platform?.stop();
  await broker?.kill();
  server.close().closeAllConnections();
  removeFolder(folder);
});

const route = (trainNumber, track = '1') =>
  buildRouteSet({ at: Date.now(), trainNumber, station: 'PSL', track });
const numbers = (from, count) => Array.from({ length: count }, (_, index) => String(from + index));
const problemOf = async (name) =>
  (await call(platform.httpUrl, '/health')).body.problems.find((one) => one.includes(`bridge ${name} `));

async function listen(...filters) {
  const client = await mqtt.connectAsync(broker.url, { reconnectPeriod: 0 });
  clients.push(client.on('error', () => undefined));
  const [messages, state] = [[], new Map()];
  client.on('message', (topic, payload, { retain }) => {
    const data = payload.length > 0 ? JSON.parse(payload) : undefined;
    messages.push({ topic, data, retain });
    if (data) state.set(topic, data);
    else state.delete(topic);
  });
  await client.subscribeAsync(filters.map((filter) => `rail/${filter}`));
  return { client, messages, values: () => [...state.values()] };
}

it('posts signed events in order, and keeps them while the peer fails', async () => {
  hook.status = 500;
  await platform.send(
    'routeset',
    numbers(100, 5).map((train) => route(train)),
  );
  await waitFor(async () => /answers 500 .*waiting: 5/.test(await problemOf('partner')));
  const { stdout } = await platform.cli(['status', '--json']);
  const { consumers } = JSON.parse(stdout).destinations.find(({ name }) => name === 'all');
  expect(consumers.find(({ name }) => name === 'bridge-partner').lag).toBe(5);

  hook.status = 200;
  await waitFor(async () => hook.taken.length === 5 && !(await problemOf('partner')));
  expect(hook.taken.map(({ data }) => data.trainNumber)).toEqual(numbers(100, 5));
  for (const { body, headers } of hook.posts) {
    expect(new Webhook(KEY).verify(body, headers).id).toBe(headers['webhook-id']);
    expect(headers['content-type']).toMatch(/^application\/cloudevents\+json/);
    expect(headers.authorization).toBe(`Basic ${btoa('user:hunter2')}`);
  }
  const files = readdirSync(platform.dataDir).filter((name) => name.startsWith('log.sqlite'));
  const log = files.map((name) => readFileSync(join(platform.dataDir, name), 'latin1'));
  const written = [stdout, platform.up.output.stdout, platform.up.output.stderr, ...log].join();
  expect([written.includes('hunter2'), written.includes(KEY)]).toEqual([false, false]);
});

it('waits as long as a receiver asks, and stops at one that is gone', async () => {
  Object.assign(hook, { status: 429, headers: { 'retry-after': '3' }, posts: [] });
  await platform.send('routeset', route('105'));
  await waitFor(() => hook.posts.length > 0);
  Object.assign(hook, { status: 200, headers: undefined });
  await waitFor(() => hook.posts.length > 1);
  expect(hook.posts[1].at - hook.posts[0].at).toBeGreaterThan(3000);
  expect(await problemOf('gone')).toMatch(/answers 410 .* restart bridge/);
  expect(others['/gone']).toHaveLength(1);
});

it('sends a route set as XML that the platform itself reads back', async () => {
  const { body, headers } = await waitFor(() => others['/xml'][0]);
  const [{ id, data }] = hook.taken;
  expect(headers).toMatchObject({
    'content-type': 'application/xml; charset=utf-8',
    'ce-id': id,
    'ce-specversion': '1.0',
  });
  expect(headers['webhook-signature']).toBe(
    new Webhook(KEY).sign(id, new Date(headers['webhook-timestamp'] * 1000), body),
  );
  const schema = readFileSync(packageFile('schemas', 'route-set-message.xsd'), 'utf8');
  expect((await validateXML({ xml: body, schema })).errors).toEqual([]);
  expect(body).toContain(`<MessageID>${data.messageId}</MessageID>`);
  expect(await platform.send('routeset', body)).toMatchObject([{ status: 'duplicate' }]);
});

it('maps events for a receiver, and holds them and says why where the mapping fails', async () => {
  const { body, headers } = await waitFor(() => others['/mapped'][0]);
  expect(new Webhook(KEY).verify(body, headers)).toEqual({
    laji: 'kulkutie.routeset.v1',
    sisus: hook.taken[0].data,
  });
  await eventually(async () =>
    expect(await problemOf('failing')).toMatch(/its mapping failed at its line 1: odd train.*waiting: 5/),
  );
  expect(others['/failing'].map((post) => post.body)).toEqual(['100']);
});

it('passes free text on only where it is asked for', async () => {
  const heard = broker && (await listen('events/trackwork/#'));
  await platform.send('trackwork', {
    ...JSON.parse(readFileSync(packageFile('examples', 'tampere-track-work.json'))),
    description: 'Ring 040 123',
  });
  const isIt = ({ body }) => body.includes('kulkutie.trackwork.v1');
  expect((await waitFor(() => others['/xml'].find(isIt))).body).toContain('Ring 040 123');
  expect((await waitFor(() => hook.posts.find(isIt))).body).not.toContain('Ring 040 123');
  expect((await waitFor(() => others['/mapped'].find(isIt))).body).not.toContain('Ring 040 123');
  if (heard) expect(JSON.stringify(await waitFor(() => heard.values()[0]))).not.toContain('Ring 040 123');
});

const stops = ['HKI', 'PSL', 'TKL'].map((station) => ({ station, track: '4' }));
const train = buildTimetable({ trainNumber: '27', departsAt: Date.now() + 300_000, stops });

withMosquitto(
  "publishes Digitraffic's topics and retains each call, beside a bridge that is refused",
  async () => {
    await waitFor(async () => /Not authorized/.test(await problemOf('denied')));
    const heard = await listen('routesets/+/27', 'trains-by-station/PSL');
    await platform.send('timetable', train);
    await platform.send('routeset', { ...route('27', '5'), departureDate: train.departureDate });
    const get = async (path) => (await call(platform.httpUrl, path)).body;
    await waitFor(() => heard.values().some((one) => one.timeTableRows?.[1].commercialTrack === '5'));
    const routeSet = await waitFor(() => heard.values().find((one) => one.routesections));
    expect([routeSet]).toEqual(await get(`routesets/${train.departureDate}/27`));

    const late = await listen('calls/PSL/+');
    await waitFor(() => late.values()[0]?.departure.shownTrack === '5');
    expect(late.messages[0].retain).toBe(true);
    await eventually(async () => expect(late.values()).toEqual((await get('stations/PSL/board')).calls));
  },
);

withMosquitto(
  'loses nothing when Mosquitto is killed in mid-stream, and retains its calls again',
  async () => {
    const before = await listen('events/routeset/#');
    const bridge = () => platform.pidOf('bridge');
    await platform.send(
      'routeset',
      numbers(1000, 100).map((one) => route(one)),
    );
    await waitFor(() => before.messages.length > 0);
    await broker.kill();
    await platform.send('routeset', route('1100'));
    await waitFor(async () => /ECONNREFUSED/.test(await problemOf('displays')));
    await waitFor(() => hook.taken.some(({ data }) => data.trainNumber === '1100'));

    // The new broker has no subscriber until the test is back, so the bridge waits for that.
    process.kill(bridge(), 'SIGSTOP');
    const after = await broker
      .start()
      .then(() => listen('events/routeset/#', 'calls/#'))
      .finally(() => process.kill(bridge(), 'SIGCONT'));
    const trains = () =>
      [...before.messages, ...after.messages].flatMap(({ data }) => data.data?.trainNumber ?? []);
    await waitFor(() => trains().includes('1100'));
    expect([...new Set(trains())]).toEqual(numbers(1000, 101));
    await waitFor(() => after.values().filter(({ callId }) => callId).length === 3);
    await waitFor(async () => !(await problemOf('displays')));
  },
);

withMosquitto('says stale while it is gone, and then clears the calls that are long over', async () => {
  const calls = await listen('calls/#');
  const trains = () =>
    calls
      .values()
      .map(({ trainNumber }) => trainNumber)
      .sort()
      .join();
  const past = buildTimetable({ trainNumber: '28', departsAt: Date.now() - 3 * 3_600_000, stops });
  await platform.send('timetable', { ...train, trainNumber: '28', departureDate: past.departureDate });
  await waitFor(() => trains() === '27,27,27,28,28,28');
  const status = await listen('bridges/displays');
  await waitFor(() => status.messages.length > 0);
  await platform.kill('bridge');
  await platform.send('timetable', { ...past, version: 2 });
  await waitFor(() => trains() === '27,27,27');
  await eventually(() =>
    expect(status.messages.map(({ data }) => data.stale).join()).toMatch(/false,true,false/),
  );
});

withMosquitto("keeps within the broker's Receive Maximum", async () => {
  const heard = await listen('counted/trains-by-station/+');
  const long = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'].map((letter) => ({ station: `X${letter}`, track: '1' }));
  await platform.send('timetable', buildTimetable({ trainNumber: '29', departsAt: Date.now(), stops: long }));
  await waitFor(() => heard.values().filter(({ trainNumber }) => trainNumber === 29).length === long.length);
  expect(door.most).toBeGreaterThan(1);
  expect(door.most).toBeLessThanOrEqual(RECEIVE_MAXIMUM);
});

it('starts a new bridge from the state, and gets past a peer that takes one event at a time', async () => {
  const work = (number) => ({
    ...JSON.parse(example('tampere-track-work.json')),
    id: `1.2.246.586.7.1.${number}`,
  });
  await platform.send('trackwork', ['71', '72', '73'].map(work));
  const taken = [];
  let posts = 0;
  const peer = createServer(async (request, response) => {
    const { type, data } = JSON.parse(await text(request));
    const isTaken = posts++ % 2 === 0;
    if (isTaken) taken.push(type === 'kulkutie.trackwork.v1' ? data.id.slice(-2) : data.trainNumber);
    response.writeHead(isTaken ? 200 : 500).end();
  });
  await once(peer.listen(0, '127.0.0.1'), 'listening');
  const webhook = `http://127.0.0.1:${peer.address().port}`;
  const bridges = { newcomer: { destination: 'liike', webhook, secret: '${HOOK_SECRET}' } };
  writeFileSync(join(folder, 'bridges.yaml'), JSON.stringify({ bridges }));
  await platform.kill('bridge');
  await waitFor(() => taken.length > 0);
  await platform.send('routeset', route('74'));
  await waitFor(() => taken.includes('74')).finally(() => peer.close().closeAllConnections());
  expect(taken.slice(-4)).toEqual(numbers(71, 4));
  expect(taken).not.toContain('100');
});

it('refuses to start with a faulty file', async () => {
  const file = join(folder, 'faulty.yaml');
  writeFileSync(file, 'bridges:\n  one:\n    destination: all\n    mqtt: broker\n');
  const { code, stdout, stderr } = await platform.cli(['run', 'bridge', '--bridges', file]);
  expect(code).toBe(2);
  expect(stdout + stderr).toContain('line 4: bridges.one.mqtt must be a URL');
});
