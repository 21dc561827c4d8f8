import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import { jetStreams, subjects } from '@kulkutie/contracts';
import { setPaused } from '@kulkutie/nats';
import { eventually, startPlatform, waitFor } from '@kulkutie/testing';
import { CORE_SERVICES, numberedRoute, oneTo } from '@kulkutie/system-fixtures';

let platform, jsm, verdicts;

beforeAll(async () => {
  const env = { KULKUTIE_INPUT_MEGABYTES: '4', KULKUTIE_DUPLICATE_WINDOW_SECONDS: '5' };
  platform = await startPlatform({ services: CORE_SERVICES, env });
  jsm = await jetstreamManager(platform.nc);
  verdicts = [];
  platform.nc.subscribe(subjects.verdict('*'), {
    callback: (_, message) =>
      verdicts.push(
        ...message.json().results.map((one) => ({ ...one, sender: message.subject.split('.')[2] })),
      ),
  });
});
afterAll(() => platform.stop());

let messageId = 0;
const route = (length = 0) => JSON.stringify(numberedRoute(++messageId)).padEnd(length);
const publish = (sender, text = route(), options = {}) =>
  jetstream(platform.nc).publish(subjects.in('routeset', sender), text, options);
const verdictsOf = (sender) => verdicts.filter((one) => one.sender === sender);
const status = async () => JSON.parse((await platform.cli(['status', '--json'])).stdout);
const change = async (word, sender) => expect((await platform.cli(['sender', word, sender])).code).toBe(0);

it("acknowledges a new name's first burst once and in order", async () => {
  const acks = await Promise.all(oneTo(100).map(() => publish('väylä')));
  expect(acks.map(({ seq }) => seq)).toEqual(oneTo(100));
  await waitFor(() => verdictsOf('väylä').length >= 100);
  expect(verdictsOf('väylä')).toMatchObject(oneTo(100).map((sequence) => ({ sequence, status: 'accepted' })));
});

it("drops a sender's repeated message ID, and not another sender's", async () => {
  const acks = [];
  for (const sender of ['esko', 'mipro', 'esko'])
    acks.push(await publish(sender, route(), { msgID: '1201' }));
  expect(acks.map(({ duplicate }) => duplicate)).toEqual([false, false, true]);
  await waitFor(() => verdictsOf('esko').length + verdictsOf('mipro').length === 2);
});

it.each(['kulkutie.in.routeset', 'kulkutie.in.routeset.a.b', `kulkutie.in.routeset.${'a'.repeat(65)}`])(
  'refuses %s, and says what a name is',
  (subject) => expect(jetstream(platform.nc).publish(subject, route())).rejects.toThrow(/1 to 64 letters/),
);

it('lets the others in while a paused sender has filled its queue, and forgets what is purged from that', async () => {
  await change('pause', 'noisy');
  const filling = (async () => {
    for (;;) await publish('noisy', route(100_000));
  })();
  await expect(filling).rejects.toThrow(/maximum bytes/);
  expect(await platform.send('routeset', route(), { sender: 'esko' })).toMatchObject([
    { status: 'accepted' },
  ]);

  const { purged } = await jsm.streams.purge(jetStreams.in('noisy'));
  await change('resume', 'noisy');
  await publish('noisy');
  await waitFor(() => verdictsOf('noisy').length > 0);
  expect(verdictsOf('noisy')).toMatchObject([{ sequence: purged + 1 }]);
});

it('tells how long input has waited, and misses none that a stranger has pulled', async () => {
  await platform.send('routeset', route(), { sender: 'taika' });
  await change('pause', 'taika');
  for (let nth = 0; nth < 3; nth++) await publish('taika');
  await eventually(async () => {
    const taika = (await status()).senders.find(({ name }) => name === 'taika');
    expect(taika).toMatchObject({ waiting: 3, paused: true });
    expect(taika.waitingSeconds).toBeGreaterThan(1);
  });
  await change('resume', 'taika');
  await waitFor(() => verdictsOf('taika').length === 4);

  const stranger = await jsm.jetstream().consumers.get(jetStreams.in('taika'), 'ingest');
  let stolen;
  const stealing = stranger.next().then((message) => (stolen = message));
  let sent = 4;
  await waitFor(async () => (sent = (await publish('taika')).seq) && stolen);
  await stealing;
  await publish('taika');
  await waitFor(() => verdictsOf('taika').length > sent);
  expect(verdictsOf('taika').map(({ sequence }) => sequence)).toEqual(oneTo(sent + 1));
});

it('keeps a pause, and turns health red, when an older copy of its store is put back', async () => {
  const [store, copy] = ['nats', 'copy'].map((name) => join(platform.dataDir, name));
  await platform.halt();
  cpSync(store, copy, { recursive: true });
  await platform.start();
  await platform.send('routeset', route(), { sender: 'esko' });
  await change('pause', 'mipro');
  expect((await status()).causes).toEqual([]);
  await platform.halt();
  rmSync(store, { recursive: true });
  cpSync(copy, store, { recursive: true });
  await platform.start();

  await waitFor(() => publish('mipro'));
  expect(await platform.send('routeset', route(), { sender: 'esko' })).toMatchObject([
    { status: 'accepted' },
  ]);
  await eventually(async () =>
    expect(await status()).toMatchObject({
      causes: ['input-lost'],
      problems: [expect.stringMatching(/gone back: the log has input of esko/)],
      notes: expect.arrayContaining([expect.stringMatching(/mipro is paused.*waiting: 1/)]),
    }),
  );
  expect(verdictsOf('mipro')).toHaveLength(1);
});

it('limits the names, lets an operator in all the same, and gives an idle name up', async () => {
  const names = oneTo(100).map((nth) => `name${nth}`);
  await Promise.all(names.map((name) => setPaused(platform.nc, { sender: name, paused: true })));
  // A paused queue is never idle, so those of the earlier tests make room, all but mipro's.
  for (const name of names.slice(1)) await waitFor(() => publish(name));
  await expect(publish(names[0])).rejects.toThrow(/maximum of 100 senders' names/);
  expect(await jsm.streams.names(subjects.in('*', '*')).next()).not.toContain(jetStreams.in('esko'));
  expect(await platform.send('override', '{}', { sender: 'operator' })).toHaveLength(1);
});
