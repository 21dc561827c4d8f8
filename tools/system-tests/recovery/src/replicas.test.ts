import { jetstreamManager } from '@nats-io/jetstream';
import { jetStreams, subjects } from '@kulkutie/contracts';
import { startEsdbStandIn } from '@kulkutie/esdb-stand-in';
import { connectNats } from '@kulkutie/nats';
import { readSettings } from '@kulkutie/settings';
import { collectStream, removeFolder, startCli, startNats, tempFolder, waitFor } from '@kulkutie/testing';
import { expectWhole, startTraffic } from '@kulkutie/system-fixtures';

const WORKERS = ['ingest', 'validation', 'routing', 'miku', 'conflicts'];
const cleanUp = [];

afterEach(async () => {
  for (const step of cleanUp.splice(0).reverse()) await step();
});

/** Each service by `kulkutie run`, as on machines of their own. */
async function deploy(server, copies, more) {
  const env = { KULKUTIE_NATS_URL: server.url, KULKUTIE_DATA: tempFolder(), ...more };
  const nc = await connectNats(readSettings(env), 'test');
  cleanUp.push(
    server.stop,
    () => nc.close(),
    () => removeFolder(env.KULKUTIE_DATA),
  );
  const reports = new Map();
  nc.subscribe(subjects.report('*'), {
    callback: (_, message) => reports.set(Number(message.json().instance.split(':')[1]), message.json()),
  });
  const replicas = WORKERS.flatMap((name) =>
    Array.from({ length: copies }, () => startCli(['run', name], { env })),
  );
  cleanUp.push(() => Promise.all(replicas.map((replica) => replica.stop('SIGKILL'))));
  const pidsThat = (role) => [...reports].filter(([, report]) => report.role === role).map(([pid]) => pid);
  await waitFor(() => pidsThat('working').length === 5 && pidsThat('standby').length === replicas.length - 5);
  const traffic = await startTraffic(nc);
  cleanUp.push(traffic.stop);
  const { streams } = await jetstreamManager(nc, { timeout: 1000 });
  // miku gets each route set and its track change.
  const reached = (count) =>
    waitFor(async () => (await streams.info(jetStreams.out('miku'))).state.messages >= 2 * count);
  const caughtUp = () => reached(traffic.sent + 30);
  async function check() {
    const sent = await traffic.stop();
    await reached(sent);
    await expectWhole(
      sent,
      ...(await Promise.all(['all', 'miku'].map((to) => collectStream(nc, jetStreams.out(to))))),
    );
  }
  await caughtUp();
  return { replicas, streams, pidsThat, caughtUp, check };
}

// The log is the stand-in, as a process that freezes inside a SQLite transaction keeps that log locked.
it('has second replicas take over from frozen ones, which do no harm when they wake', async () => {
  const log = await startEsdbStandIn();
  cleanUp.push(() => log.stop());
  const { replicas, pidsThat, caughtUp, check } = await deploy(await startNats(), 2, {
    KULKUTIE_LOG_URL: log.url,
  });

  const [frozen, second] = [pidsThat('working'), pidsThat('standby')];
  for (const pid of frozen) process.kill(pid, 'SIGSTOP');
  // Each lease expires by its own last renewal, and traffic can flow again before that of conflicts has.
  await waitFor(() => second.every((pid) => pidsThat('working').includes(pid)));
  await caughtUp();
  for (const pid of frozen) process.kill(pid, 'SIGCONT');
  await waitFor(() => frozen.every((pid) => pidsThat('standby').includes(pid)));
  await caughtUp();

  const stopping = replicas.filter(({ child }) => second.includes(child.pid)).map((one) => one.stop());
  expect((await Promise.all(stopping)).map(({ code }) => code)).toEqual([0, 0, 0, 0, 0]);
  await caughtUp();
  await check();
}, 180_000);

it('loses nothing on three nats-server nodes when leaders are killed under load', async () => {
  const cluster = await startNats({ nodes: 3 });
  const { streams, caughtUp, check } = await deploy(cluster, 1, { KULKUTIE_REPLICAS: '3' });
  const replicated = (stream) =>
    waitFor(async () => {
      const { leader, replicas } = (await streams.info(stream)).cluster;
      return replicas.filter(({ current, offline }) => current && !offline).length === 2 && leader;
    });

  for (const stream of [jetStreams.in('esko'), jetStreams.out('miku')]) {
    for (const name of await waitFor(() => streams.names().next())) await replicated(name);
    const leader = await replicated(stream);
    const node = cluster.nodes.find(({ name }) => name === leader);
    await node.kill();
    await caughtUp();
    await node.start();
  }
  await caughtUp();
  await check();
}, 240_000);
