import { cpSync, rmSync } from 'node:fs';
import { jetstreamManager } from '@nats-io/jetstream';
import { headers } from '@nats-io/transport-node';
import { waitFor } from '@kulkutie/test-basics';
import { startNats } from '@kulkutie/test-nats';
import { connect } from './connect';
import { subscribe } from './subscribe';

let server, nats, jsm;

beforeAll(async () => {
  server = await startNats({ config: 'authorization { token: right }' });
  nats = await connect(server.url, { token: 'right', reconnectTimeWait: 100 });
  jsm = await jetstreamManager(nats);
});
afterAll(() => nats.close().then(() => server.stop()));

const create = (to, more = {}) => jsm.streams.add({ name: `KULKUTIE_OUT_${to}`, subjects: [to], ...more });
const publish = (to, id, options = {}) => jsm.jetstream().publish(to, JSON.stringify({ id }), options);

async function listen(to, more = {}, connection = nats) {
  const seen = [];
  const onMissed = ({ reason, count }) => seen.push(`${reason} ${count ?? ''}`.trim());
  const options = { durable: 'screen', from: 'oldest', onMissed, ...more };
  const { stop } = await subscribe(connection, to, options, ({ id }) => seen.push(id));
  return { stop, until: (last) => waitFor(() => seen.includes(last)).then(() => seen) };
}

it.each([
  ['before the next event', ['expired 2', 'c']],
  ['though no event follows', ['expired 2']],
])('tells of events that expired unread, %s', async (_name, expected) => {
  const to = `brief${expected.length}`;
  const { name } = (await create(to, { max_age: 2e8 })).config;
  await (await listen(to)).stop();
  for (const id of ['a', 'b']) await publish(to, id);
  await waitFor(async () => (await jsm.streams.info(name)).state.messages === 0);
  await jsm.streams.update(name, { max_age: 0 });
  if (expected.includes('c')) await publish(to, 'c');
  const back = await listen(to);
  expect(await back.until(expected.at(-1))).toEqual(expected);
  const fresh = await listen(to, { durable: 'new' });
  await publish(to, 'd');
  expect(await back.until('d')).toEqual([...expected, 'd']);
  expect(await fresh.until('d')).toEqual([...expected.slice(1), 'd']);
  await Promise.all([back.stop(), fresh.stop()]);
});

it('outlives a stream that is gone and made anew, and gets what came meanwhile', async () => {
  await create('miku');
  await publish('miku', 'old');
  const screen = await listen('miku', { from: 'now' });
  await publish('miku', 'before');
  await screen.until('before');
  await jsm.streams.delete('KULKUTIE_OUT_miku');
  await screen.until('reset');
  await create('miku');
  await publish('miku', 'after');
  expect(await screen.until('after')).toEqual(['before', 'reset', 'after']);
  await screen.stop();
});

it('tells those who were there, once, that an older copy of NATS has been put back', async () => {
  const [node] = server.nodes;
  const whileDown = async (change) => {
    await node.kill('SIGTERM');
    change();
    await node.start();
    await waitFor(() => jsm.streams.info('KULKUTIE_OUT_old'));
  };
  await create('old');
  const [running, stopped] = [await listen('old'), await listen('old', { durable: 'stopped' })];
  await whileDown(() => cpSync(node.folder, `${node.folder}-copy`, { recursive: true }));
  for (const id of ['a', 'b']) await publish('old', id);
  await Promise.all([running.until('b'), stopped.until('b')]);
  await stopped.stop();
  await whileDown(() => {
    rmSync(node.folder, { recursive: true });
    cpSync(`${node.folder}-copy`, node.folder, { recursive: true });
  });
  // As routing sends them again.
  const reset = headers();
  reset.set('Kulkutie-Reset', new Date().toISOString());
  await publish('old', 'a', { headers: reset });
  for (const id of ['b', 'c']) await publish('old', id);
  const [back, fresh] = [
    await listen('old', { durable: 'stopped' }),
    await listen('old', { durable: 'new' }),
  ];
  expect(await running.until('c')).toEqual(['a', 'b', 'reset', 'a', 'b', 'c']);
  expect(await back.until('c')).toEqual(['reset', 'a', 'b', 'c']);
  expect(await fresh.until('c')).toEqual(['a', 'b', 'c']);
  await Promise.all([running, back, fresh].map(({ stop }) => stop()));
});

it('does not wait for a server that refuses the login', async () => {
  await expect(connect(server.url, { token: 'wrong' })).rejects.toThrow(/authorization/i);
});

it('waits for a broker that is down at boot, and then for the destination', async () => {
  await server.nodes[0].kill();
  await expect(connect(server.url, { waitOnFirstConnect: false })).rejects.toThrow(/refused/);
  const connecting = connect(server.url, { token: 'right' });
  await server.nodes[0].start();
  const late = await connecting;
  const listening = listen('late', {}, late);
  await waitFor(() => create('late'));
  await publish('late', 'first');
  const screen = await listening;
  expect(await screen.until('first')).toEqual(['first']);
  await screen.stop();
  await late.close();
});
