import { jetstreamManager } from '@nats-io/jetstream';
import { readSettings } from '@kulkutie/settings';
import { startNats } from '@kulkutie/test-nats';
import { connectNats, natsOptionsOf } from './connect';
import { ensureStream, maintainStream, streamPlans } from './streams';

let server, nats, jsm;

beforeAll(async () => {
  server = await startNats();
  nats = await connectNats(readSettings({ KULKUTIE_NATS_URL: server.url }), 'test');
  jsm = await jetstreamManager(nats);
});
afterAll(async () => {
  await nats.close();
  await server.stop();
});

it('changes a stream only for the service that maintains it', async () => {
  const plan = (hours) => streamPlans.out(readSettings({ KULKUTIE_RETENTION_HOURS: hours }), 'x');
  await ensureStream(jsm, plan('1'));
  expect((await ensureStream(jsm, plan('2'))).config.max_age).toBe(3600e9);
  expect((await maintainStream(jsm, plan('2'))).config.max_age).toBe(7200e9);
});

it("lowers a queue's limit only once that drops nothing", async () => {
  const plan = (megabytes) => streamPlans.in(readSettings({ KULKUTIE_INPUT_MEGABYTES: megabytes }), 'y');
  const { config } = await ensureStream(jsm, plan('8'));
  for (let nth = 0; nth < 6; nth++) await jsm.jetstream().publish('kulkutie.in.x.y', Buffer.alloc(900_000));
  expect((await maintainStream(jsm, plan('4'))).state.messages).toBe(6);
  await jsm.streams.purge(config.name);
  expect((await maintainStream(jsm, plan('4'))).config.max_bytes).toBe(4 * 1024 * 1024);
});

it('takes the login out of a URL, and keeps it out of errors', async () => {
  const settings = readSettings({ KULKUTIE_NATS_URL: `nats://ops:s%40lasana@${server.url.slice(7)}` });
  expect(natsOptionsOf(settings)).toMatchObject({ user: 'ops', pass: 's@lasana' });
  const broken = readSettings({ KULKUTIE_NATS_URL: 'nats://ops:secret@' });
  await expect(connectNats(broken, 'test')).rejects.toThrow(/^--nats-url (?!.*secret)/);
});
