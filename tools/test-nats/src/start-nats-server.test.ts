import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { findNatsServer, natsConfig, startNatsServer, writeNatsConfig } from '@kulkutie/nats-server';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { startNats } from './start-nats';

it('takes a stream whose limit is more than the disk holds', async () => {
  const nats = await startNats();
  const nc = await connect({ servers: nats.url });
  try {
    const { streams } = await jetstreamManager(nc);
    expect((await streams.add({ name: 'HUGE', max_bytes: 2 ** 47 })).config.max_bytes).toBe(2 ** 47);
  } finally {
    await nc.close();
    await nats.stop();
  }
});

it("gives the server's own reason when it does not start", async () => {
  const folder = tempFolder();
  const { path } = await findNatsServer({ named: process.env.KULKUTIE_NATS_SERVER });
  const config = writeNatsConfig({ folder, host: '127.0.0.1', port: -1, more: 'no_such_option: 1' });
  await expect(startNatsServer(path, config).ready).rejects.toThrow(/did not start: .*no_such_option/);
  removeFolder(folder);
});

it('asks for fsync unless it is told not to', () => {
  const options = { folder: 'nats', host: '127.0.0.1', port: 1 };
  expect(natsConfig({ ...options, syncAlways: false })).not.toContain('sync_interval');
  expect(natsConfig(options)).toContain('sync_interval: always');
});
