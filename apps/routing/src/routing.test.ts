import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { jest } from '@jest/globals';
import { jetstreamManager } from '@nats-io/jetstream';
import { headers } from '@nats-io/transport-node';
import { DELIVERIES_STREAM, jetStreams, subjects, unpackSends } from '@kulkutie/contracts';
import { typeOfKind } from '@kulkutie/kinds';
import { OrderDigest, seal, unseal } from '@kulkutie/event-log';
import { connectNats, openBucket } from '@kulkutie/nats';
import { createLogger, openService, startWorker } from '@kulkutie/runtime';
import { readSettings } from '@kulkutie/settings';
import { removeFolder, tempFolder, waitFor } from '@kulkutie/test-basics';
import { startNats } from '@kulkutie/test-nats';
import { RoutingModule } from './routing.module';

const DAY = 86_400_000;
const LIIKE = jetStreams.out('liike');
let server, folder, service, log, jsm, stop;

beforeEach(async () => {
  [server, folder] = [await startNats(), tempFolder()];
  const settings = readSettings({ KULKUTIE_NATS_URL: server.url, KULKUTIE_DATA: folder });
  const nats = await connectNats(settings, 'routing');
  jsm = await jetstreamManager(nats);
  service = openService('routing', settings, createLogger('routing', 'silent'), nats, jsm);
  log = await service.log();
  await start();
});
afterEach(async () => {
  jest.restoreAllMocks();
  await stop();
  await service.close();
  await server.stop();
  removeFolder(folder);
});

async function start() {
  service.health.role = 'starting';
  stop = startWorker(service, RoutingModule);
  await waitFor(() => service.health.role === 'working');
}

/** Logs route sets that go to liike, traveller and all. */
function logRoutes(ids, at = Date.now()) {
  const data = {
    routeType: 'T',
    trainNumber: '2',
    clientSystem: 'ESKO',
    routeStart: {},
    routeEnd: {},
    intermediateRouteSections: [],
  };
  const event = { type: typeOfKind('routeset'), data, meta: { time: new Date(at).toISOString() } };
  return log.append(
    ids.map((id) => ({ events: [seal(`test-${id}`, undefined, { ...event, id: String(id) })] })),
  );
}

async function idsIn(destination) {
  const name = jetStreams.out(destination);
  const { first_seq: first, messages } = (await jsm.streams.info(name)).state;
  const stored = Array.from({ length: messages }, (_, nth) =>
    jsm.streams.getMessage(name, { seq: first + nth }),
  );
  return (await Promise.all(stored)).map((message) => Number(message.json().id));
}

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, nth) => first + nth);
const arrived = (destination, id) => waitFor(async () => (await idsIn(destination)).includes(id));
const cap = (messages) => jsm.streams.update(LIIKE, { max_msgs: messages, discard: 'new' });
const refused = () => waitFor(() => /liike: maximum messages/.test(service.health.tally.problems.join()));
const counted = (count) => waitFor(() => service.health.tally.destinations.liike.delivered === count);
const records = async () => (await log.read(DELIVERIES_STREAM)).map((event) => unseal(event).data);

/** Stops routing, checks the records' digests, and gives what they say of a destination, event by event. */
async function recordedFor(name) {
  await stop();
  const events = [];
  for await (const batch of log.readAll()) events.push(...batch);
  let from = 0;
  for (const { through, digest } of await records()) {
    const order = new OrderDigest();
    const to = events.findIndex(({ id }) => id === through.id) + 1;
    events.slice(from, to).forEach((event) => order.add(event));
    expect(digest).toBe(order.hex());
    from = to;
  }
  const ranges = (await records())
    .flatMap(({ ranges }) => ranges)
    .filter(({ destination }) => destination === name);
  return ranges.flatMap(({ first, last, count, skipped }) => {
    const ids = range(Number(first.id), Number(last.id));
    expect(ids).toHaveLength(count);
    return ids.map((id) => (skipped ? `${id} ${skipped}` : id));
  });
}

it('goes on for the others while a destination refuses, names it, and catches it up across a restart', async () => {
  await cap(3);
  await logRoutes(range(1, 5));
  await Promise.all([refused(), counted(3), arrived('traveller', 5)]);
  expect(await recordedFor('liike')).toEqual([1, 2, 3]);
  expect(Object.keys((await records()).at(-1).behind)).toEqual(['liike']);

  await start();
  await logRoutes(range(6, 600));
  await refused();
  await cap(-1);
  for (let id = 601; id <= 700; id++) await logRoutes([id]);
  await Promise.all([arrived('liike', 700), arrived('traveller', 700)]);
  await waitFor(() => service.health.tally.problems.length === 0);
  for (const name of ['liike', 'traveller']) {
    expect(await recordedFor(name)).toEqual(range(1, 700));
    expect(await idsIn(name)).toEqual(range(1, 700));
  }
  expect((await records()).at(-1).behind).toBeUndefined();
});

it('goes on for the others while a destination hangs, and names it until it works', async () => {
  await jsm.streams.update(LIIKE, { no_ack: true });
  for (const id of [1, 2, 3]) await logRoutes([id]).then(() => arrived('traveller', id));
  // Its first publish has not even timed out.
  expect([service.health.tally.problems, await idsIn('liike')]).toEqual([[], [1]]);
  await waitFor(() => /liike: .*no_ack/.test(service.health.tally.problems.join()));
  await jsm.streams.update(LIIKE, { no_ack: false });
  await waitFor(() => service.health.tally.problems.length === 0);
  await arrived('liike', 3);
  expect([await recordedFor('liike'), await idsIn('liike')]).toEqual([range(1, 3), range(1, 3)]);
});

it('sends in atomic batches to a stream that was made without them', async () => {
  await stop();
  await jsm.streams.update(LIIKE, { allow_atomic: false });
  await logRoutes(range(1, 20));
  await start();
  await arrived('liike', 20);
  expect((await jsm.streams.getMessage(LIIKE, { seq: 20 })).header.get('Nats-Batch-Commit')).toBe('1');
});

it('records when each event was sent, and how far a subscriber had acknowledged', async () => {
  const before = Date.now();
  await logRoutes([1, 2, 3], before - 50_000);
  await arrived('liike', 3);
  await jsm.consumers.add(LIIKE, { durable_name: 'desk', ack_policy: 'explicit' });
  const consumer = await jsm.jetstream().consumers.get(LIIKE, 'desk');
  for (const acknowledges of [true, true, false]) {
    const message = await consumer.next();
    if (acknowledges) await message.ackAck();
  }
  const acknowledged = async () => (await records()).flatMap((record) => record.acknowledged ?? []);
  await waitFor(async () => (await acknowledged()).some(({ last }) => last === '2'));
  expect((await acknowledged()).find(({ first }) => first)).toMatchObject({ subscriber: 'desk', first: '1' });
  const sendOf = unpackSends((await records())[0]);
  expect(sendOf('liike', '3').at).toBeGreaterThanOrEqual(before);
  expect([sendOf('liike', '3').rule, sendOf('miku', '3')]).toEqual([1, undefined]);
});

it('withholds free text from the destination whose rules say so', async () => {
  await service.nats.request(
    subjects.applyRules,
    'destinations: { open: { withhold: freeText, rules: [{}] } }',
  );
  const data = { description: 'Call 040', locations: [], change: { differences: [] } };
  const event = { id: '1', type: typeOfKind('restriction'), data, meta: { time: new Date().toISOString() } };
  await log.append([{ events: [seal('test', undefined, event)] }]);
  await Promise.all([arrived('open', 1), arrived('all', 1)]);
  const sent = async (name) => (await jsm.streams.getMessage(jetStreams.out(name), { seq: 1 })).json().data;
  expect([await sent('open'), await sent('all')]).toEqual([{ ...data, description: undefined }, data]);
});

it('owes a destination what its rules matched then, though later rules drop it', async () => {
  await cap(1);
  await logRoutes([1, 2, 3]);
  await refused();
  await service.nats.request(
    subjects.applyRules,
    'destinations:\n  depot:\n    rules:\n      - kind: routeset\n',
  );
  await logRoutes([4]);
  await arrived('depot', 4);
  await stop();
  await cap(-1);
  await start();
  await arrived('liike', 3);
  expect(await recordedFor('liike')).toEqual([1, 2, 3]);
  expect([await idsIn('liike'), await idsIn('depot')]).toEqual([[1, 2, 3], [4]]);
});

it("sends again what NATS has lost of a stream's end, even if that is cut short, and records it once", async () => {
  const [node] = server.nodes;
  const copy = join(folder, 'nats-copy');
  const whileNatsIsDown = async (change) => {
    await stop();
    await node.kill('SIGTERM');
    change();
    await node.start();
    await waitFor(() =>
      service.nats.rtt().then(
        () => true,
        () => false,
      ),
    );
  };
  await logRoutes([1, 2]);
  await arrived('liike', 2);
  await whileNatsIsDown(() => cpSync(node.folder, copy, { recursive: true }));
  await start();
  await logRoutes([3, 4, 5]);
  await arrived('liike', 5);
  await whileNatsIsDown(() => {
    rmSync(node.folder, { recursive: true });
    cpSync(copy, node.folder, { recursive: true });
  });
  expect(await idsIn('liike')).toEqual([1, 2]);

  await cap(3);
  await start();
  await logRoutes([6]);
  await Promise.all([refused(), arrived('traveller', 6)]);
  await stop();
  await cap(-1);
  await start();
  await arrived('liike', 6);
  for (const name of ['liike', 'traveller']) {
    expect(await recordedFor(name)).toEqual(range(1, 6));
    expect(await idsIn(name)).toEqual(range(1, 6));
  }
  const stream = jetStreams.out('traveller');
  const messages = await Promise.all(range(1, 6).map((seq) => jsm.streams.getMessage(stream, { seq })));
  expect(messages.filter(({ header }) => header.has('Kulkutie-Reset')).map(({ seq }) => seq)).toEqual([3]);
});

it('holds back a track change that was sent before the log lost it, unless another has gone out since', async () => {
  const meta = { time: new Date().toISOString() };
  const change = (id, trainNumber) => {
    const data = { stationCode: 'PSL', trainNumber };
    return seal(`test-${id}`, undefined, { id: String(id), type: typeOfKind('trackchange'), data, meta });
  };
  const logChanges = (...events) => log.append(events.map((event) => ({ events: [event] })));
  await stop();
  const lost = [change(2, '7'), change(3, '8')];
  for (const { id, stream, data } of lost) {
    const sent = headers();
    sent.set('Kulkutie-Event', `0@${stream}`);
    const subject = subjects.out('miku', 'trackchange', 'PSL', JSON.parse(data).trainNumber);
    await jsm.jetstream().publish(subject, JSON.stringify({ id }), { headers: sent });
  }
  await (await openBucket(jsm, service.settings, 'checkpoints')).put('log.written-off', `${Date.now()}`);
  await logChanges(change(1, '8'), ...lost, change(4, '7'));
  await start();
  await arrived('miku', 4);
  expect(await idsIn('miku')).toEqual([2, 3, 1, 3, 4]);
  expect(await recordedFor('miku')).toEqual([1, 2, 3, 4]);
});

it('sends no old news to a destination that is wiped while it is behind', async () => {
  await cap(1);
  await logRoutes([1, 2], Date.now() - DAY);
  await logRoutes([3]);
  await Promise.all([refused(), counted(1)]);
  await stop();
  await jsm.streams.delete(LIIKE);
  await start();
  await arrived('liike', 3);
  expect(await recordedFor('liike')).toEqual([1, '2 stream-was-lost', 3]);
  expect(await idsIn('liike')).toEqual([3]);
});

it("tells an event's age by NATS's clock, when its own is 8 days ahead", async () => {
  const now = Date.now.bind(Date);
  jest.spyOn(Date, 'now').mockImplementation(() => now() + 8 * DAY);
  await logRoutes([1], now() - 8 * DAY);
  await logRoutes([2], now());
  await arrived('liike', 2);
  expect(await recordedFor('liike')).toEqual(['1 older-than-retention', 2]);
});

it('says what type of content it sends', async () => {
  await logRoutes([1]);
  await arrived('liike', 1);
  const { header } = await jsm.streams.getMessage(LIIKE, { seq: 1 });
  expect(header.get('Content-Type')).toBe('application/cloudevents+json');
});

it('sends a track change that has expired on its way only to all', async () => {
  const change = (id, more) => {
    const data = { stationCode: 'PSL', trainNumber: '2', ...more };
    const event = { id, type: typeOfKind('trackchange'), data, meta: { time: new Date().toISOString() } };
    return { events: [seal(`test-${id}`, undefined, event)] };
  };
  const [past, future] = [-1000, DAY].map((millis) => new Date(Date.now() + millis).toISOString());
  await log.append([
    change('1', { expiresAt: past }),
    change('2', { expiresAt: future, expired: true }),
    change('3', { expiresAt: future }),
  ]);
  await Promise.all([arrived('miku', 3), arrived('all', 3)]);
  expect([await idsIn('miku'), await idsIn('all')]).toEqual([[3], [1, 2, 3]]);
  expect(await recordedFor('miku')).toEqual(['1 expired', '2 expired', 3]);
});
