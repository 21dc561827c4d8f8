import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { waitFor } from '@kulkutie/test-basics';
import { startNats } from '@kulkutie/test-nats';
import { collectStream } from './collect';

it('collects each message once, across a kill of the server', async () => {
  const nats = await startNats();
  const nc = await connect({ servers: nats.url, maxReconnectAttempts: -1, reconnectTimeWait: 50 });
  try {
    await (await jetstreamManager(nc)).streams.add({ name: 'S', subjects: ['s'] });
    const publish = (id: string) =>
      waitFor(() => jetstream(nc, { timeout: 500 }).publish('s', JSON.stringify({ id }), { msgID: id }));
    await publish('a');
    const collector = await collectStream(nc, 'S');
    await collector.take(1);
    await nats.nodes[0].kill();
    await nats.nodes[0].start();
    await publish('b');
    expect((await collector.caughtUp()).map(({ id }) => id)).toEqual(['a', 'b']);
  } finally {
    await nc.close();
    await nats.stop();
  }
});
