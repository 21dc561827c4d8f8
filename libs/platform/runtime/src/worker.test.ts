import 'reflect-metadata';
import { spawnSync } from 'node:child_process';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { Controller, Module } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { eventId, SET_ASIDE } from '@kulkutie/contracts';
import { checkpointAt, openEventLog, seal, unseal } from '@kulkutie/event-log';
import { connectNats, EntryChanged, KvEntry, openBucket } from '@kulkutie/nats';
import { readSettings } from '@kulkutie/settings';
import { removeFolder, tempFolder, waitFor } from '@kulkutie/test-basics';
import { startNats } from '@kulkutie/test-nats';
import { followLog } from './follow-log';
import { createLogger } from './logger';
import { startWorker } from './run-worker';
import { eventLogProvider, openService } from './service';

let server, nats, jsm, folder, log, settings, stops, seen;
let count = 0;

beforeAll(async () => {
  server = await startNats();
  nats = await connectNats(readSettings({ KULKUTIE_NATS_URL: server.url }), 'test');
  jsm = await jetstreamManager(nats);
});
afterAll(() => nats.close().then(() => server.stop()));
beforeEach(async () => {
  [folder, stops, seen] = [tempFolder(), [], []];
  const url = `sqlite:${join(folder, 'log.sqlite')}`;
  settings = readSettings({
    KULKUTIE_NATS_URL: server.url,
    KULKUTIE_DATA: folder,
    KULKUTIE_LOG_URL: url,
    KULKUTIE_INPUT_MEGABYTES: '8',
  });
  log = await openEventLog(url);
});
afterEach(async () => {
  await stopAll();
  await loseNats();
  await log.close();
  removeFolder(folder);
});

const stopAll = () => Promise.all(stops.splice(0).map((stop) => stop()));
const loseNats = async () =>
  Promise.all((await jsm.streams.names().next()).map((name) => jsm.streams.delete(name)));
const entryIn = async (bucket) => new KvEntry(await openBucket(jsm, settings, bucket), 'miku');
const until = (service, role) => waitFor(() => service.health.role === role);

/** A worker with one method for each entry of `handlers`, whose key lists its patterns. */
async function start(loop, handlers, prepare = undefined) {
  @Controller()
  class TestController {}
  for (const [patterns, handler] of Object.entries(handlers)) {
    TestController.prototype[patterns] = handler;
    const descriptor = Object.getOwnPropertyDescriptor(TestController.prototype, patterns);
    Payload()(TestController.prototype, patterns, 0);
    Ctx()(TestController.prototype, patterns, 1);
    EventPattern(patterns.split(' '))(TestController.prototype, patterns, descriptor);
  }
  @Module({ controllers: [TestController], providers: [loop, eventLogProvider] })
  class TestModule {}
  const own = await connectNats(settings, 'test');
  const service = openService(
    'miku',
    settings,
    createLogger('miku', 'silent'),
    own,
    await jetstreamManager(own),
  );
  Object.assign(service.health, { instance: `machine-${++count}:1:x` });
  prepare?.(service);
  const stop = startWorker(service, TestModule);
  stops.push(() => stop().then(() => service.close()));
  return service;
}

const INPUT = 'kulkutie.routeset.v1';
const LOOP = followLog();
const note = (events) => void seen.push(...events.map((event) => unseal(event).data));
const follow = (prepare = undefined) => start(LOOP, { [INPUT]: note }, prepare);
const sees = (last) => waitFor(() => seen.includes(last)).then(() => seen);

async function add(data, { type = INPUT, stream = `s${++count}`, imported = false, ...meta } = {}) {
  const event = seal(stream, undefined, {
    id: eventId(count),
    type,
    data,
    meta: { time: new Date().toISOString(), ...meta },
  });
  await log.append([{ events: [imported ? { ...event, imported } : event] }]);
  return log.last();
}

describe('a worker on the log', () => {
  it('dispatches by pattern, in order, and keeps the batch of one method whole', async () => {
    for (const type of ['a.1', 'other', 'b', 'c.1.2', 'a.1.2', 'a.2']) await add(type, { type });
    const batch = (events) => seen.push(events.map(({ type }) => type).join());
    await start(LOOP, { 'a.* b': batch, 'c.>': (events) => batch(events) });
    expect(await sees('a.2')).toEqual(['a.1,b', 'c.1.2', 'a.2']);
  });

  it('goes on from its checkpoint, though NATS is lost', async () => {
    const { position } = await add('a');
    await follow();
    await sees('a');
    await stopAll();
    expect(await (await entryIn('leases')).get()).toEqual({ position });
    await loseNats();
    await until(await follow(), 'working');
    await add('b');
    expect(await sees('b')).toEqual(['a', 'b']);
  });

  it('writes a checkpoint for thousands of events or at its end, and none for a checkpoint', async () => {
    const meta = { time: new Date().toISOString() };
    const event = (nth) => seal(`many-${nth}`, undefined, { id: `${nth}`, type: INPUT, data: nth, meta });
    await log.append(Array.from({ length: 2500 }, (_, nth) => ({ events: [event(nth)] })));
    await follow();
    await sees(2499);
    const saved = async () => (await log.read('checkpoint-miku')).length;
    expect(await saved()).toBe(1);
    await stopAll();
    const again = await follow();
    await until(again, 'working');
    await stopAll();
    expect([await saved(), seen.length]).toEqual([2, 2500]);
  });

  it.each([
    ['goes on from the checkpoint that version 0.2.0 left in NATS', {}, ['missed']],
    ['takes no such checkpoint that is of another log', { hash: 'x' }, ['handled', 'missed']],
  ])('%s', async (_, change, expected) => {
    await (await entryIn('checkpoints')).set({ ...checkpointAt(await add('handled')), ...change });
    await add('history', { imported: true });
    await add('missed');
    await follow();
    expect(await sees('missed')).toEqual(expected);
  });

  it('does not go back further than the retention', async () => {
    const { now } = Date;
    Date.now = () => Date.parse('2020-01-01');
    await add('old').finally(() => (Date.now = now));
    await add('new');
    await follow();
    expect(await sees('new')).toEqual(['new']);
  });

  it('sets aside an event that it fails on, raises the alarm and goes on', async () => {
    const [poison] = [await add(null), await add('a')];
    const input = (events, guard) =>
      events.forEach((event) => guard(event.id, () => seen.push(unseal(event).data.trim())));
    const service = await start(LOOP, { [INPUT]: input });
    await waitFor(() => service.health.tally.setAside === 1);
    const record = await log.last();
    expect([seen, record.type, unseal(record).meta.causedBy]).toEqual([['a'], SET_ASIDE, poison.id]);
  });

  it('passes over nothing when a batch fails, and says why it waits', async () => {
    await add('a');
    let isDown = true;
    const service = await start(LOOP, {
      [INPUT]: (events) => (isDown ? Promise.reject(new Error('down')) : note(events)),
    });
    await waitFor(() => service.health.problem === 'down');
    isDown = false;
    expect(await sees('a')).toEqual(['a']);
  });
});

it('says that it is stuck when a batch hangs on after a reconnection has ended its term', async () => {
  await add('a');
  let release;
  const service = await start(LOOP, { [INPUT]: () => new Promise((resolve) => (release = resolve)) });
  await waitFor(() => release);
  await service.nats.reconnect();
  await waitFor(() => service.health.hasProblem('stuck'), { timeoutMs: 30_000 }).finally(release);
  await waitFor(() => !service.health.hasProblem('stuck'));
});

describe('the lease', () => {
  it('goes from a replica that cannot open the log to one that can', async () => {
    const a = await follow((service) => (service.log = () => Promise.reject(new Error('no log'))));
    await waitFor(() => a.health.problem === 'no log');
    await until(await follow(), 'working');
    await until(a, 'standby');
  });

  it('goes from a replica that hangs, which tells its lag to the end of the log', async () => {
    await add('a');
    let release;
    const a = await start(LOOP, { [INPUT]: () => new Promise((resolve) => (release = resolve)) });
    await waitFor(() => release);
    await add('b');
    const b = await follow();
    await until(b, 'standby');
    await waitFor(() => a.health.tally.lag === 2 && a.health.tally.lagSeconds > 0);
    expect(await sees('b')).toEqual(['a', 'b']);
    await until(a, 'standby');
    release();
    await stops.shift()();
    expect(b.health.role).toBe('working');
  });

  it('is taken with no standing by from a process of this machine that has died', async () => {
    await (await entryIn('leases')).set({ holder: `${hostname()}:${spawnSync('true').pid}:x` });
    const roles = [];
    await until(
      await follow((service) => void (service.health.report = () => roles.push(service.health.role))),
      'working',
    );
    expect(roles).toEqual(['waiting', 'working']);
  });

  it('is written only over what was read', async () => {
    const [a, b] = [await entryIn('checkpoints'), await entryIn('checkpoints')];
    await a.set(1);
    await expect(b.set(2)).rejects.toThrow(EntryChanged);
    expect(await b.get()).toBe(1);
  });
});
