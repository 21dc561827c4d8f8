import { jetstreamManager } from '@nats-io/jetstream';
import { readSettings } from '@kulkutie/settings';
import { startNats } from '@kulkutie/test-nats';
import { resumeSequence, trimBefore } from './checkpoint';
import { connectNats, natsOptionsOf } from './connect';
import { OrderedReader } from './ordered-reader';
import { ensureStream, maintainStream, streamPlans } from './streams';

let server, nats, jsm, name;
let streams = 0;

beforeAll(async () => {
  server = await startNats();
  nats = await connectNats(readSettings({ KULKUTIE_NATS_URL: server.url }), 'test');
  jsm = await jetstreamManager(nats);
});
beforeEach(() => jsm.streams.add({ name: (name = `S${++streams}`), subjects: [name] }));
afterAll(async () => {
  await nats.close();
  await server.stop();
});

const fill = (payloads) => Promise.all(payloads.map((payload) => jsm.jetstream().publish(name, payload)));
const numbers = (count, from = 0) => Array.from({ length: count }, (_, index) => String(from + index));
const batchesFrom = async (from) =>
  (await OrderedReader.open(nats, jsm, name, from)).batches(new AbortController().signal);

async function read(count, from = 1) {
  const all = [];
  for await (const batch of await batchesFrom(from)) if (all.push(...batch) >= count) break;
  return all;
}
const texts = async (count, from = 1) =>
  (await read(count, from)).map(({ data }) => Buffer.from(data).toString());

describe('OrderedReader', () => {
  it('reads in order from a sequence, across many pulls', async () => {
    await fill(numbers(2500));
    expect(await texts(2490, 11)).toEqual(numbers(2490, 10));
  });

  it('holds a bounded number of bytes, however many wait', async () => {
    await fill(Array(12).fill(Buffer.alloc(900_000)));
    const sizes = [];
    for await (const batch of await batchesFrom(1)) {
      sizes.push(batch.length);
      await nats.flush();
      if (batch.at(-1).pending === 0) break;
    }
    expect(sizes.reduce((a, b) => a + b)).toBe(12);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(4);
  });

  it('lives on heartbeats while its stream is quiet', async () => {
    await fill(['first']);
    const reading = texts(2);
    // Longer than the reader bears silence.
    await new Promise((resolve) => setTimeout(resolve, 4500));
    await fill(['second']);
    expect(await reading).toEqual(['first', 'second']);
  });

  it('fails when its stream is deleted', async () => {
    const next = (await batchesFrom(1)).next();
    await Promise.all([expect(next).rejects.toThrow(name), jsm.streams.delete(name)]);
  });
});

describe('a checkpoint', () => {
  const checkpointAt = async (sequence) => ({ stream: name, sequence, at: (await read(1, sequence))[0].at });

  it('resumes after its message, also once the queue is trimmed', async () => {
    await fill(numbers(5));
    const checkpoint = await checkpointAt(3);
    await trimBefore(jsm, checkpoint);
    expect(await resumeSequence(jsm, checkpoint)).toBe(4);
    expect(await texts(3)).toEqual(['2', '3', '4']);
  });

  it('trims nothing at the first message', async () => {
    await fill(numbers(3));
    await trimBefore(jsm, await checkpointAt(1));
    expect((await jsm.streams.info(name)).state.messages).toBe(3);
  });

  it('passes over nothing in a new stream of the same name', async () => {
    await fill(numbers(3));
    const checkpoint = await checkpointAt(2);
    expect(await resumeSequence(jsm, { ...checkpoint, at: checkpoint.at - 1000 })).toBe(1);
    expect(await resumeSequence(jsm, { ...checkpoint, sequence: 9 })).toBe(1);
  });
});

it('changes a stream only for the service that maintains it', async () => {
  const plan = (hours) => streamPlans.out(readSettings({ KULKUTIE_RETENTION_HOURS: hours }), 'x');
  await ensureStream(jsm, plan('1'));
  expect((await ensureStream(jsm, plan('2'))).config.max_age).toBe(3600e9);
  expect((await maintainStream(jsm, plan('2'))).config.max_age).toBe(7200e9);
});

it("lowers a queue's limit only once that drops nothing", async () => {
  const plan = (megabytes) => streamPlans.in(readSettings({ KULKUTIE_INPUT_MEGABYTES: megabytes }));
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
