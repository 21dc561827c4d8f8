import { jetstreamManager, jetstream } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { streamPlans } from '@kulkutie/nats';
import { readSettings } from '@kulkutie/settings';
import { waitFor } from '@kulkutie/test-basics';
import { startNats } from '@kulkutie/test-nats';
import { Intake } from './intake';
import { SenderQueue } from './sender-queue';

it.each([
  ['empties a queue whose payloads have their verdicts', 1, 4],
  ['keeps the last payload on a cluster, which does not sync the sequence of an empty stream', 3, 3],
])('%s', async (_, nodes, firstKept) => {
  const server = await startNats({ nodes });
  const nats = await connect({ servers: server.url.split(',') });
  const stop = new AbortController();
  try {
    const jsm = await jetstreamManager(nats);
    const settings = readSettings({ KULKUTIE_REPLICAS: `${nodes}`, KULKUTIE_DUPLICATE_WINDOW_SECONDS: '1' });
    const plan = streamPlans.in(settings, 'esko');
    await jsm.streams.add(plan);
    for (const id of [1, 2, 3])
      await jetstream(nats).publish('kulkutie.in.routeset.esko', `{"messageId":${id}}`);
    const validation = { judge: async () => true, isPaused: () => false, mappingsOf: () => [] };
    const intake = new Intake(
      'esko',
      validation,
      () => undefined,
      () => undefined,
      stop.signal,
    );
    const reading = new SenderQueue(nats, jsm, plan, intake).read(Promise.resolve());
    const first = async () => (await jsm.streams.info(plan.name)).state.first_seq;
    await waitFor(async () => (await first()) > 1);
    stop.abort();
    await reading;
    expect(await first()).toBe(firstKept);
  } finally {
    stop.abort();
    await nats.close();
    await server.stop();
  }
});
