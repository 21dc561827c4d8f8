import { gzipSync } from 'node:zlib';
import { jetstreamManager } from '@nats-io/jetstream';
import { Kvm } from '@nats-io/kv';
import { connect } from '@nats-io/transport-node';
import { eventId } from '@kulkutie/contracts';
import { eventually, startNats, startPlatform, waitFor } from '@kulkutie/testing';
import { CORE_SERVICES, idsOf, numberedRoute, oneTo } from '@kulkutie/system-fixtures';

let server, nc, platform;

afterAll(async () => {
  await platform?.stop();
  await nc?.close();
  await server?.stop();
});

const status = async () => JSON.parse((await platform.cli(['status', '--json'])).stdout);

it('carries over what 0.2.0 left queued and paused, in order and with its IDs, across a kill', async () => {
  server = await startNats();
  nc = await connect({ servers: server.url });
  const jsm = await jetstreamManager(nc);
  const js = jsm.jetstream();
  await jsm.streams.add({ name: 'KULKUTIE_IN', subjects: ['kulkutie.in.>'] });
  await jsm.streams.add({ name: 'KULKUTIE_DECODED', subjects: ['kulkutie.decoded.>'] });
  const store = async (subject, data) => {
    const { stream, seq } = await js.publish(subject, data);
    return { sequence: seq, at: (await jsm.streams.getMessage(stream, { seq })).time.getTime() };
  };
  const queue = (sender, ...ids) =>
    store(`kulkutie.in.routeset.${sender}`, JSON.stringify(ids.map((id) => numberedRoute(id))));
  const group = (mark, id) => {
    const shape = numberedRoute(id);
    const bytes = { encoding: 'utf8', content: JSON.stringify(shape) };
    const receipt = { ...mark, index: 0 };
    return JSON.stringify([
      { kind: 'routeset', sender: 'esko', receipt, count: 1, format: 'json', bytes, shape },
    ]);
  };

  // Those from 900 were dealt with, and so must not come.
  const held = await queue('held', 7);
  const logged = await queue('esko', 900);
  const decoded = await queue('esko', 1);
  const halfway = await queue('esko', 901, 2, 3);
  await queue('other', 902);
  const read = await queue('esko', 4);
  await queue('old.name', 5);
  const validation = await store('kulkutie.decoded.items', group(logged, 900));
  await store('kulkutie.decoded.items', gzipSync(group(decoded, 1)));
  // A row's bytes lack the header, so only its decoded shape can be read.
  const shape = { id: '1.2.246.586.1.24.1', kind: 'switch', station: 'PSL', name: 'V1' };
  const bytes = { encoding: 'utf8', content: Object.values(shape).join() };
  const row = { kind: 'elements', sender: 'register', count: 1, format: 'csv', bytes, shape };
  await store('kulkutie.decoded.items', JSON.stringify([{ ...row, receipt: { ...read, index: 1 } }]));
  const bucket = await new Kvm(js).create('KULKUTIE_CHECKPOINTS');
  const waiting = [
    ['held', { ...held, items: 0 }],
    ['esko', { ...halfway, items: 1 }],
  ];
  const since = '2026-03-02T07:00:00.000Z';
  await bucket.put('ingest', JSON.stringify({ stream: 'KULKUTIE_IN', ...held, items: 0, read, waiting }));
  await bucket.put('validation', JSON.stringify({ stream: 'KULKUTIE_DECODED', ...validation }));
  await bucket.put('pauses', JSON.stringify([{ sender: 'held', since }]));

  platform = await startPlatform({ services: CORE_SERVICES, env: { KULKUTIE_NATS_URL: server.url } });
  const all = await platform.collect('all');
  await queue('held', 8);
  await platform.send('routeset', numberedRoute(6), { sender: 'esko' });
  await eventually(async () =>
    expect((await status()).senders).toContainEqual(
      expect.objectContaining({ name: 'register', accepted: 1 }),
    ),
  );
  await platform.kill('ingest');
  await eventually(async () =>
    expect(await status()).toMatchObject({
      notes: expect.arrayContaining([`the sender held is paused since ${since}; payloads waiting: 2`]),
    }),
  );
  await platform.cli(['sender', 'resume', 'held']);

  const events = await all.take(8, 'routeset');
  expect(idsOf(events).filter((id) => id !== 5)).toEqual(oneTo(8).filter((id) => id !== 5));
  expect(events.map(({ id }) => id)).toEqual(
    expect.arrayContaining([
      eventId('receipt', decoded.at, decoded.sequence, 0),
      eventId('receipt', halfway.at, halfway.sequence, 2),
    ]),
  );
  await waitFor(async () => !(await jsm.streams.names().next()).some((name) => /_(IN|DECODED)$/.test(name)));
  expect(await bucket.get('pauses')).toBeNull();
});
