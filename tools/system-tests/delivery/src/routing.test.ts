import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import { DELIVERIES_STREAM, jetStreams } from '@kulkutie/contracts';
import { openEventLog, seal, unseal } from '@kulkutie/event-log';
import { typeOfKind } from '@kulkutie/kinds';
import { eventually, runCli, startPlatform, waitFor } from '@kulkutie/testing';
import { CORE_SERVICES, idsOf, numberedRoute } from '@kulkutie/system-fixtures';

let platform, log, jsm, all;

beforeAll(async () => {
  platform = await startPlatform({ services: CORE_SERVICES });
  log = await openEventLog(`sqlite:${join(platform.dataDir, 'log.sqlite')}`);
  jsm = await jetstreamManager(platform.nc);
  all = await platform.collect('all');
});
afterAll(async () => {
  await log.close();
  await platform.stop();
});

const delivered = (id) => all.take(1, ({ data }) => data.messageId === id);
const ranges = async () => (await log.read(DELIVERIES_STREAM)).flatMap((event) => unseal(event).data.ranges);
const recorded = (id) => waitFor(async () => (await ranges()).find(({ last }) => last.id === id));

/** Each destination has its own cursor, so one may have an event before another does. */
const expectContent = (destination, ids) =>
  eventually(async () => {
    const collector = await platform.collect(destination);
    expect(idsOf(await collector.caughtUp().finally(collector.stop))).toEqual(ids);
  });

async function send(id, more) {
  const [verdict] = await platform.send('routeset', numberedRoute(id, more));
  await delivered(id);
  return verdict.id;
}

function apply(text, ...flags) {
  const file = join(platform.dataDir, 'rules.yaml');
  writeFileSync(file, text);
  return platform.cli(['rules', 'apply', file, ...flags]);
}

/** Puts an event in the log as if it had been accepted some time ago. */
async function logged(id, data, ageMillis) {
  const meta = { time: new Date(Date.now() - ageMillis).toISOString() };
  await log.append([
    { events: [seal(`test-${id}`, undefined, { id, type: typeOfKind('routeset'), data, meta })] },
  ]);
}
const old = (messageId) => numberedRoute(messageId, { intermediateRouteSections: [] });

it('sends by the default rules, on the documented subject, as a CloudEvent', async () => {
  const id = await send(1);
  await send(2, { routeType: 'S' });
  await recorded(all.events.at(-1).id);
  expect(all.events[0]).toMatchObject({
    subject: 'kulkutie.out.all.routeset.PSL.2',
    specversion: '1.0',
    id,
    type: 'kulkutie.routeset.v1',
  });
  await expectContent('liike', [1, 2]);
  await expectContent('traveller', [1]);
  await expectContent('miku', []);
});

it('sends a rejection to its sender alone', async () => {
  const [verdict] = await platform.send('routeset', '<RouteSetMessage/>', { sender: 'mipro' });
  const [rejection] = await (await platform.collectRejections()).take(1);
  expect(rejection).toMatchObject({
    subject: 'kulkutie.rejected.mipro',
    id: verdict.id,
    data: { errors: verdict.errors },
  });
  expect(await all.caughtUp()).toHaveLength(2);
});

it('never sends old events as news to a stream that was wiped', async () => {
  const pid = platform.pidOf('routing');
  await recorded(await send(3));
  process.kill(pid, 'SIGSTOP');
  await jsm.streams.delete(jetStreams.out('liike'));
  await logged('an-hour-old', old(4), 3_600_000);
  await platform.kill('routing');
  await send(5);
  await expectContent('liike', [5]);
  await expectContent('traveller', [1, 3, 4, 5]);
  const lost = expect.objectContaining({ destination: 'liike', skipped: 'stream-was-lost' });
  await eventually(async () => expect(await ranges()).toContainEqual(lost));
});

it('makes a stream again that is wiped while it runs, and loses nothing new', async () => {
  await jsm.streams.delete(jetStreams.out('liike'));
  await send(6);
  await expectContent('liike', [6]);
});

it("goes on after a stranger's message in a destination's stream", async () => {
  await jetstream(platform.nc).publish('kulkutie.out.liike.routeset._._', '{"data":{"messageId":0}}');
  await send(7);
  await expectContent('liike', [6, 0, 7]);
});

it('names a destination that refuses writes in `status`, and holds up no other', async () => {
  const liike = jetStreams.out('liike');
  await jsm.streams.update(liike, { max_msgs: 3, discard: 'new' });
  await send(20);
  await send(21);
  const problem = 'cannot deliver to liike: maximum messages exceeded';
  await eventually(async () => expect((await platform.cli(['status'])).stdout).toContain(problem));
  await jsm.streams.update(liike, { max_msgs: -1 });
  await expectContent('liike', [6, 0, 7, 20, 21]);
});

it('skips, on the record, what is older than the retention', async () => {
  await logged('a-month-old', old(8), 30 * 86_400_000);
  expect(await recorded('a-month-old')).toMatchObject({ skipped: 'older-than-retention' });
  expect(idsOf(await all.caughtUp())).not.toContain(8);
});

it('sets aside an event that it fails on, and goes on', async () => {
  await logged('poison', { routeEnd: null }, 0);
  await send(9);
  await expectContent('liike', [6, 0, 7, 20, 21, 9]);
  await eventually(() => expect(platform.up.output.stdout).toMatch(/"id":"poison".*set aside/));
});

it('changes rules with no restart, and keeps the old ones when a file is faulty', async () => {
  const rules = 'destinations:\n  depot:\n    rules:\n      - routeType: S\n';
  await send(10, { routeType: 'S' });
  await jsm.consumers.add(jetStreams.out('miku'), { durable_name: 'screens', ack_policy: 'explicit' });
  expect(await apply(rules)).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^.* miku, so screens would get nothing more.* --drop miku\n$/),
  });
  expect(await apply(rules, '--drop', 'miku')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('version 2'),
  });
  expect(await apply(`# the same\r\n${rules}`)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('already'),
  });
  expect(await apply(rules.replace('S', 'X'))).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/rules.yaml:4: /),
  });
  await send(11, { routeType: 'S' });
  await platform.kill('routing');
  await send(12);
  await recorded(await send(13, { routeType: 'S' }));
  await expectContent('depot', [11, 13]);
  await expectContent('liike', [6, 0, 7, 20, 21, 9, 10]);
  expect((await platform.cli(['rules', 'show'])).stdout).toBe(rules);
});

it('refuses to start a new log from a faulty rules file, and names the line', async () => {
  const rules = join(platform.dataDir, 'faulty.yaml');
  writeFileSync(rules, 'destinations: 5\n');
  const data = join(platform.dataDir, 'other');
  const { code, stdout } = await runCli(['up', '--services', 'routing', '--nats-port', '0'], {
    env: { KULKUTIE_RULES: rules, KULKUTIE_DATA: data },
  });
  expect([code, stdout]).toEqual([2, expect.stringContaining('faulty.yaml, line 1')]);
});

it("counts a sender's warnings in `status`", async () => {
  await platform.send('stations', [{ shortCode: 'PSL', name: 'Pasila', zone: 'A', colour: 'red' }], {
    sender: 'lists',
  });
  await eventually(async () =>
    expect((await platform.cli(['status'])).stdout).toMatch(/^lists .* 2 \(UNKNOWN_FIELD 2\)/m),
  );
});
