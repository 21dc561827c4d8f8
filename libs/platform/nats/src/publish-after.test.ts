import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { waitFor } from '@kulkutie/test-basics';
import { startNats } from '@kulkutie/test-nats';
import { isLostRace } from './key-value';
import { publishAfter } from './publish-after';

describe.each([1, 3])('on %i nodes', (nodes) => {
  let server, nats, jsm, name;
  let count = 0;

  beforeAll(async () => {
    server = await startNats({ nodes });
    nats = await connect({ servers: server.nodes[0].url });
    jsm = await jetstreamManager(nats);
  });
  afterAll(() => nats.close().then(() => server.stop()));
  beforeEach(async () => {
    name = `S${++count}`;
    await waitFor(() => jsm.streams.add({ name, num_replicas: nodes }));
    await jsm.streams.update(name, { allow_atomic: true, max_msg_size: 300 });
  });

  const numbers = (length) => Array.from({ length }, (_, nth) => `${nth}`);
  const publish = (texts, after = 0) => {
    const messages = texts.map((text) => ({ subject: name, payload: Buffer.from(text), headers: {} }));
    return publishAfter(nats, jsm.jetstream(), after, messages);
  };
  async function stored() {
    const { messages } = (await jsm.streams.info(name)).state;
    const all = numbers(messages).map((nth) => jsm.streams.getMessage(name, { seq: +nth + 1 }));
    return (await Promise.all(all)).map((message) => message.string());
  }

  it('stores more than a batch holds, in order', async () => {
    expect(await publish(numbers(1003))).toBe(1003);
    expect(await stored()).toEqual(numbers(1003));
  });

  it.each([3, 50])('stores %i messages once when two replicas publish them', async (length) => {
    const results = await Promise.allSettled([publish(numbers(length)), publish(numbers(length))]);
    expect(results.filter(({ reason }) => reason).map(({ reason }) => isLostRace(reason))).toEqual([true]);
    expect(await stored()).toEqual(numbers(length));
  });

  it.each([3, 50])("stores none of %i after a stranger's message", async (length) => {
    await jsm.jetstream().publish(name, 'stranger');
    await expect(publish(numbers(length))).rejects.toThrow('wrong last sequence');
    expect(await stored()).toEqual(['stranger']);
  });

  it.each([
    [3, ['a']],
    [50, []],
  ])('leaves no gap when the stream refuses one of %i', async (length, expected) => {
    await expect(publish(['a', 'b'.repeat(400), ...numbers(length - 2)])).rejects.toThrow();
    expect(await stored()).toEqual(expected);
  });
});
