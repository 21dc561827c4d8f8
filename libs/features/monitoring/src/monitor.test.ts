import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { AckPolicy, JetStreamApiError, type JetStreamManager, jetstreamManager } from '@nats-io/jetstream';
import { connect, type NatsConnection } from '@nats-io/transport-node';
import { type ServiceReport, subjects } from '@kulkutie/contracts';
import { streamPlans } from '@kulkutie/nats';
import { packageFile, readSettings } from '@kulkutie/settings';
import { waitFor } from '@kulkutie/test-basics';
import { startNats, type TestNats } from '@kulkutie/test-nats';
import { readJetStreamState } from './jetstream-state';
import { Monitor, type MonitorOptions } from './monitor';

const AT = '2026-03-02T08:00:00.000Z';
const ALERTS = packageFile('config', 'alerts.yaml');
const hasPromtool = spawnSync('promtool', ['--version']).status === 0;
if (!hasPromtool) process.stderr.write('Skipping the checks by promtool, which is not on PATH.\n');

let nats: TestNats;
let nc: NatsConnection;
let jsm: JetStreamManager;

const report = (service: string, more: Partial<ServiceReport> = {}) => ({
  ...{ service, instance: 'a', role: 'working', term: 1, rssBytes: 1, cpuSeconds: 1 },
  ...{ handled: 0, lag: 0, lagSeconds: 0, setAside: 0, notes: [] },
  ...more,
});

const BUSY = [
  report('validation', {
    senders: { esko: { accepted: 5, rejected: 1, duplicate: 0, warnings: { UNKNOWN_FIELD: 3 }, lastAt: AT } },
    clientSystems: { 'E"S\nKO': AT },
  }),
  report('routing', {
    destinations: { miku: { delivered: 2, skipped: 0 } },
    disks: [{ host: 'a', folder: 'data', freeBytes: 5e10, sizeBytes: 1e11 }],
    latency: { bounds: [0.01, 1], counts: [2, 1, 1], sum: 4 },
  }),
];

async function hearing(reports: object[], options: MonitorOptions) {
  const monitor = new Monitor(nc, jsm, { patienceMillis: 50, ...options });
  for (const each of reports) nc.publish(subjects.report('any'), JSON.stringify(each));
  await nc.flush();
  return monitor;
}

const busyMetrics = async () => (await hearing(BUSY, { services: ['validation', 'routing'] })).metrics();

beforeAll(async () => {
  nats = await startNats();
  nc = await connect({ servers: nats.url });
  jsm = await jetstreamManager(nc);
  await jsm.streams.add({ ...streamPlans.in(readSettings({}), 'esko'), max_bytes: 10_000 });
  await jsm.streams.add(streamPlans.out(readSettings({}), 'miku'));
  await jsm.consumers.add('KULKUTIE_OUT_miku', { durable_name: 'screens', ack_policy: AckPolicy.Explicit });
  for (const subject of ['in.routeset.esko', 'out.miku.a', 'out.miku.b']) {
    await jsm.jetstream().publish(`kulkutie.${subject}`);
  }
});

afterAll(async () => {
  await nc.close();
  await nats.stop();
});

it('is well when each service has a replica that works, and passes on their notes', async () => {
  const reports = [
    report('conflicts', { notes: ['no register'] }),
    report('conflicts', { instance: 'b', role: 'standby' }),
    { stray: true },
  ];
  expect(await (await hearing(reports, { services: ['conflicts'] })).status()).toMatchObject({
    status: 'ok',
    notes: ['no register'],
    services: [{ name: 'conflicts', state: 'working', replicas: 2 }],
  });
});

it('says what a service waits for, and what waits for one that has stopped', async () => {
  const reports = [
    report('ingest'),
    report('ingest', { role: 'stopped' }),
    report('routing', { role: 'waiting', problem: 'the log is down' }),
  ];
  expect(await (await hearing(reports, { services: ['ingest', 'routing'] })).status()).toMatchObject({
    status: 'degraded',
    problems: ['ingest is down', 'routing is waiting: the log is down'],
    services: [{ name: 'ingest', lag: 1 }, { name: 'routing' }],
    senders: [{ name: 'esko', waiting: 1 }],
  });
});

it.each([
  [300, 4000, [], 0],
  [3, 10, [], 0],
  [19, 100, [], 1],
  [1.9, 100, ['disk'], 1],
  [0.9, 10, ['disk'], 1],
])('judges a disk with %d GB free of %d, once for all replicas', async (free, size, causes, notes) => {
  const disks = [{ host: 'a', folder: 'archive', freeBytes: free * 1e9, sizeBytes: size * 1e9 }];
  const reports = [report('miku', { disks }), report('miku', { instance: 'b', role: 'standby', disks })];
  const monitor = await hearing(reports, { services: ['miku'] });
  const note = `the disk of the archive folder on a has ${free.toFixed(1)} GB free of ${size}.0 GB`;
  expect(await monitor.status()).toMatchObject({ causes, notes: Array(notes).fill(note) });
  expect((await monitor.metrics()).match(/^kulkutie_disk_free.*/gm)).toEqual([
    `kulkutie_disk_free_bytes{host="a",folder="archive"} ${free * 1e9}`,
  ]);
});

it('knows when a CTC system last spoke, by the later of the log and the reports', async () => {
  const lastSpoke = () => ({ ESKO: '2026-03-01T00:00:00Z', TAIKA: AT });
  const monitor = await hearing(
    [
      report('validation', {
        clientSystems: { ESKO: AT },
        clientSystemFigures: { ESKO: { skewSeconds: 90, missingMessageIds: 2, gaps: [] } },
      }),
    ],
    { lastSpoke },
  );
  expect((await monitor.status()).clientSystems).toMatchObject([
    { name: 'ESKO', lastAt: AT, skewSeconds: 90, missingMessageIds: 2 },
    { name: 'TAIKA', lastAt: AT },
  ]);
});

it('gives verdicts, lag and latency as metrics, and a name stays text', async () => {
  expect((await busyMetrics()).split('\n')).toEqual(
    expect.arrayContaining([
      'kulkutie_healthy 1',
      'kulkutie_verdicts_total{sender="esko",status="rejected",service="validation",replica="a"} 1',
      'kulkutie_warnings_total{sender="esko",code="UNKNOWN_FIELD",service="validation",replica="a"} 3',
      'kulkutie_consumer_lag_messages{destination="miku",consumer="screens"} 2',
      'kulkutie_delivery_latency_seconds_bucket{le="1",service="routing",replica="a"} 3',
      'kulkutie_delivery_latency_seconds_count{service="routing",replica="a"} 4',
      expect.stringContaining('kulkutie_client_system_silence_seconds{client_system="E\\"S\\nKO"} '),
    ]),
  );
});

it('has every metric that the alert rules use, and each is in the docs', async () => {
  const namesIn = (text: string) => [...new Set(text.match(/\bkulkutie_\w+/g))];
  const metrics = await busyMetrics();
  expect(namesIn(metrics)).toEqual(expect.arrayContaining(namesIn(readFileSync(ALERTS, 'utf8'))));
  expect(namesIn(readFileSync(packageFile('docs', 'reference', 'monitoring.md'), 'utf8'))).toEqual(
    expect.arrayContaining(namesIn(metrics.match(/^# TYPE .*/gm)!.join('\n'))),
  );
});

(hasPromtool ? it : it.skip)("passes promtool's checks of the metrics and the alerts", async () => {
  const promtool = (args: string[], input = '') => spawnSync('promtool', args, { input, encoding: 'utf8' });
  expect(promtool(['check', 'metrics'], await busyMetrics())).toMatchObject({ status: 0, stderr: '' });
  const cases = packageFile('libs', 'features', 'monitoring', 'src', 'alerts.promtool.yaml');
  expect(promtool(['test', 'rules', cases])).toMatchObject({ status: 0, stderr: '' });
});

it.each([
  [{ lag: 900, lagSeconds: 36 }, 'behind', 'validation is 36 s behind, with 900 waiting'],
  [{ problems: ['locked'], causes: { locked: 'log-write' } }, 'log-write', 'locked'],
  [{ problems: ['its own'] }, 'validation', 'its own'],
])('is not well when a working service reports %j', async (more, cause, text) => {
  const monitor = await hearing([report('validation', more)], { services: ['validation'] });
  expect(await monitor.health()).toMatchObject({ status: 'degraded', problems: [text] });
  expect(await monitor.metrics()).toContain(`kulkutie_problem{cause="${cause}"} 1`);
});

it('names NATS when it is down, and blames no service', async () => {
  const own = await startNats();
  const cut = await connect({ servers: own.url, maxReconnectAttempts: -1 });
  const monitor = new Monitor(cut, await jetstreamManager(cut));
  await own.stop();
  expect(await monitor.health()).toMatchObject({
    problems: [expect.stringMatching(/^NATS is down/)],
    services: { ingest: 'unknown' },
  });
  expect(await monitor.metrics()).not.toMatch(/^kulkutie_service_up/m);
  await cut.close();
});

it('tells of events that are about to expire unread, also under a filter', async () => {
  const { name } = (await jsm.streams.add(streamPlans.out(readSettings({}), 'aging'))).config;
  const filters = {
    whole: {},
    pasila: { filter_subject: 'kulkutie.out.aging.PSL' },
    oulu: { filter_subject: 'kulkutie.out.aging.OL' },
  };
  for (const [durable_name, filter] of Object.entries(filters))
    await jsm.consumers.add(name, { durable_name, ack_policy: AckPolicy.Explicit, ...filter });
  await jsm.jetstream().publish('kulkutie.out.aging.PSL');
  const sent = (await jsm.streams.getMessage(name, { seq: 1 })).time.getTime();
  await waitFor(() => Date.now() > sent + 10);
  await jsm.jetstream().publish('kulkutie.out.aging.OL');
  const { now } = Date;
  Date.now = () => sent + 0.9 * 168 * 3_600_000 + 5;
  const { destinations } = await readJetStreamState(jsm, []).finally(() => (Date.now = now));
  await jsm.streams.delete(name);
  const { consumers } = destinations.find((one) => one.name === 'aging');
  expect(consumers.filter(({ expiring }) => expiring).map((one) => one.name)).toEqual(['pasila', 'whole']);
});

it('tells of a subscriber whose events have expired unread, and not of one that came later', async () => {
  const { name } = (await jsm.streams.add({ ...streamPlans.out(readSettings({}), 'brief'), max_age: 2e8 }))
    .config;
  const join = (durable_name) => jsm.consumers.add(name, { durable_name, ack_policy: AckPolicy.Explicit });
  await join('asleep');
  for (const subject of ['a', 'b']) await jsm.jetstream().publish(`kulkutie.out.brief.${subject}`);
  await waitFor(async () => (await jsm.streams.info(name)).state.messages === 0);
  await join('new');
  const { problems } = await (await hearing([], { services: [] })).health();
  await jsm.streams.delete(name);
  expect(problems).toEqual(['the subscriber asleep of brief has lost 2 of its events, which expired unread']);
});

// The answer is that of nats-server 2.14, by its source. Older ones do not freeze.
it('tells of a queue that is frozen after a write error', async () => {
  const error = new JetStreamApiError({ code: 500, err_code: 10057, description: 'input/output error' });
  const frozen = await jetstreamManager(nc);
  frozen.streams.deleteMessage = () => Promise.reject(error);
  expect((await new Monitor(nc, frozen, { services: [] }).health()).problems).toEqual([
    'KULKUTIE_IN_esko takes no writes: input/output error; mend the disk, and restart nats-server',
  ]);
});

it('tells of a queue that is nearly full', async () => {
  await jsm.jetstream().publish('kulkutie.in.routeset.esko', new Uint8Array(9500));
  expect((await (await hearing([], { services: [] })).status()).problems).toEqual([
    'KULKUTIE_IN_esko is nearly full, and then refuses more',
  ]);
});

it('still answers when JetStream does not', async () => {
  const elsewhere = await jetstreamManager(nc, { checkAPI: false, apiPrefix: 'nobody' });
  const { problems } = await new Monitor(nc, elsewhere, { services: [] }).status();
  expect(problems).toEqual([expect.stringContaining('JetStream does not answer')]);
});
