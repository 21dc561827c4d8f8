import { AckPolicy, jetstream, type JetStreamManager, jetstreamManager } from '@nats-io/jetstream';
import {
  connect,
  type Msg,
  type NatsConnection,
  nkeyAuthenticator,
  PermissionViolationError,
} from '@nats-io/transport-node';
import { waitFor } from '@kulkutie/test-basics';
import { startNats, type TestNats } from '@kulkutie/test-nats';
import type { Access } from './access';
import { ensureDurableConsumers } from './durable-consumers';
import { newKeyPair } from './keys';
import { natsAccounts, staleAccountsNotes } from './nats-accounts';

const keys = { platform: newKeyPair(), esko: newKeyPair(), taika: newKeyPair(), screens: newKeyPair() };
const access: Access = {
  version: 2,
  platformKey: keys.platform.publicKey,
  adapters: [
    { name: 'esko', publicKey: keys.esko.publicKey },
    { name: 'taika', publicKey: keys.taika.publicKey },
  ],
  subscribers: [
    { name: 'screens', publicKey: keys.screens.publicKey, destination: 'miku' },
    { name: 'speakers', publicKey: newKeyPair().publicKey, destination: 'miku' },
    { name: 'planning', publicKey: newKeyPair().publicKey, destination: 'liike' },
  ],
  tokens: [],
};
const STREAMS = {
  KULKUTIE_IN_esko: 'kulkutie.by.*.*.esko',
  KULKUTIE_REJECTED: 'kulkutie.rejected.>',
  KULKUTIE_OUT_miku: 'kulkutie.out.miku.>',
  KULKUTIE_OUT_liike: 'kulkutie.out.liike.>',
  KULKUTIE_REPLAY_miku: 'kulkutie.replay.miku.>',
};

let nats: TestNats;
let jsm: JetStreamManager;
const as = {} as Record<keyof typeof keys, NatsConnection>;

const login = (seed: string) =>
  connect({ servers: nats.url, authenticator: nkeyAuthenticator(Buffer.from(seed)) });

async function listen(nc: NatsConnection, subject: string) {
  const heard: Msg[] = [];
  nc.subscribe(subject, { callback: (error, message) => void (error ?? heard.push(message)) });
  await nc.flush();
  return heard;
}

beforeAll(async () => {
  nats = await startNats({ config: natsAccounts(access) });
  for (const [name, { seed }] of Object.entries(keys)) as[name as keyof typeof keys] = await login(seed);
  jsm = await jetstreamManager(as.platform);
  for (const [name, subject] of Object.entries(STREAMS)) await jsm.streams.add({ name, subjects: [subject] });
  await ensureDurableConsumers(jsm, access);
});

afterAll(async () => {
  await Promise.all(Object.values(as).map((nc) => nc.close()));
  await nats.stop();
});

describe('logging in', () => {
  it('refuses no key, an unknown key and the user of an open platform', async () => {
    await expect(connect({ servers: nats.url })).rejects.toThrow(/authorization/i);
    await expect(login(newKeyPair().seed)).rejects.toThrow(/authorization/i);
    await expect(connect({ servers: nats.url, user: 'local' })).rejects.toThrow(/authorization/i);
  });
});

it("records in the queue whose key was used, whatever the sender's name", async () => {
  const stored = async (nc) => {
    const { stream, seq } = await jetstream(nc).publish('kulkutie.in.override.esko', '{}');
    return (await jsm.streams.getMessage(stream, { seq })).subject;
  };
  expect(await stored(as.esko)).toBe('kulkutie.by.adapter.override.esko');
  expect(await stored(as.platform)).toBe('kulkutie.by.platform.override.esko');
});

it('tells when the server still has a key that the file has not', async () => {
  expect(await staleAccountsNotes(as.platform, access)).toEqual([]);
  expect(await staleAccountsNotes(as.platform, { ...access, adapters: access.adapters.slice(1) })).toEqual([
    expect.stringContaining('restart nats-server'),
  ]);
});

describe('an adapter', () => {
  it('publishes under its own name, and is acknowledged', async () => {
    const ack = await jetstream(as.esko).publish('kulkutie.in.routeset.esko', '{}');
    expect(ack.stream).toBe('KULKUTIE_IN_esko');
  });

  it('hears its own verdicts', async () => {
    const heard = await listen(as.esko, 'kulkutie.verdict.esko');
    as.platform.publish('kulkutie.verdict.esko', 'mine');
    expect((await waitFor(() => heard[0])).string()).toBe('mine');
  });

  it("reads its own rejections, and not another's", async () => {
    await jetstream(as.platform).publish('kulkutie.rejected.taika', 'theirs');
    await jetstream(as.platform).publish('kulkutie.rejected.esko', 'mine');
    const message = await (await jetstream(as.esko).consumers.get('KULKUTIE_REJECTED', 'esko')).next();
    expect(message?.string()).toBe('mine');
    expect(await message?.ackAck()).toBe(true);
  });
});

describe('a subscriber', () => {
  it.each([
    ['KULKUTIE_OUT_miku', 'kulkutie.out.miku.trackchange.PSL.1'],
    ['KULKUTIE_REPLAY_miku', 'kulkutie.replay.miku.trackchange.PSL.1'],
  ])('reads %s in order, also after it hands an event back', async (stream, subject) => {
    for (const text of ['first', 'second']) await jetstream(as.platform).publish(subject, text);
    const got: string[] = [];
    for await (const message of await (
      await jetstream(as.screens).consumers.get(stream, 'screens')
    ).consume()) {
      expect(message.subject).toBe(subject);
      if (got.push(message.string()) === 1) message.nak();
      else await message.ackAck();
      if (got.length === 3) break;
    }
    expect(got).toEqual(['first', 'first', 'second']);
    expect(await jsm.consumers.info(stream, 'screens')).toMatchObject({ num_ack_pending: 0, num_pending: 0 });
  });

  it('may acknowledge on the subject that newer servers give', async () => {
    const subject = '$JS.ACK._.HASH.KULKUTIE_OUT_miku.screens.1.1.1.0.0';
    const heard = await listen(as.platform, subject);
    as.screens.publish(subject, '+ACK');
    expect((await waitFor(() => heard[0])).string()).toBe('+ACK');
  });

  it('may not create a consumer of its own', async () => {
    const { consumers } = await jetstreamManager(as.screens);
    await expect(
      consumers.add('KULKUTIE_OUT_miku', { durable_name: 'screens', ack_policy: AckPolicy.Explicit }),
    ).rejects.toThrow(/permissions violation/i);
  });
});

const CLOSED_TO_PUBLISH = [
  'kulkutie.in.routeset.taika',
  'kulkutie.in.routeset.taika.esko',
  'kulkutie.by.platform.override.esko',
  'kulkutie.by.token.override.esko',
  'kulkutie.control.validate',
  'kulkutie.checkpoint.ingest',
  'kulkutie.control.rules',
  'kulkutie.control.rollcall',
  'kulkutie.report.ingest',
  'kulkutie.verdict.esko',
  'kulkutie.rejected.esko',
  'kulkutie.out.miku.trackchange.PSL.1',
  'kulkutie.replay.miku.trackchange.PSL.1',
  '$SYS.REQ.SERVER.PING',
  ...[
    'STREAM.LIST',
    'STREAM.NAMES',
    'STREAM.CREATE.MINE',
    'STREAM.INFO.KULKUTIE_IN_esko',
    'STREAM.INFO.KULKUTIE_REJECTED',
    'STREAM.INFO.KULKUTIE_OUT_liike',
    ...['UPDATE', 'DELETE', 'PURGE', 'MSG.GET', 'MSG.DELETE', 'SNAPSHOT'].flatMap((verb) =>
      ['IN', 'OUT_miku'].map((stream) => `STREAM.${verb}.KULKUTIE_${stream}`),
    ),
    'DIRECT.GET.KULKUTIE_OUT_liike',
    'CONSUMER.CREATE.KULKUTIE_OUT_miku',
    'CONSUMER.DURABLE.CREATE.KULKUTIE_REJECTED.esko',
    'CONSUMER.DELETE.KULKUTIE_OUT_miku.screens',
    'CONSUMER.MSG.NEXT.KULKUTIE_OUT_miku.speakers',
    'CONSUMER.MSG.NEXT.KULKUTIE_OUT_liike.planning',
    'CONSUMER.MSG.NEXT.KULKUTIE_REJECTED.taika',
  ].map((subject) => `$JS.API.${subject}`),
  '$JS.ACK.KULKUTIE_OUT_miku.speakers.1.1.1.0.0',
  '$JS.ACK._.HASH.KULKUTIE_OUT_miku.speakers.1.1.1.0.0',
  '$JS.ACK.KULKUTIE_OUT_miku.speakers.KULKUTIE_OUT_miku.screens.1.0.0',
];
const CLOSED_TO_SUBSCRIBE = [
  '>',
  'kulkutie.>',
  'kulkutie.in.>',
  'kulkutie.control.validate',
  'kulkutie.report.*',
  'kulkutie.control.rules',
  'kulkutie.verdict.*',
  'kulkutie.verdict.taika',
  'kulkutie.rejected.taika',
  'kulkutie.out.*.>',
  'kulkutie.out.all.>',
  'kulkutie.out.liike.>',
  'kulkutie.replay.liike.>',
  '$JS.API.>',
  '$JS.EVENT.>',
];

describe.each([
  ['esko', '$JS.API.CONSUMER.MSG.NEXT.KULKUTIE_OUT_miku.screens', 'kulkutie.out.miku.>'],
  ['screens', 'kulkutie.in.routeset.screens', 'kulkutie.verdict.esko'],
] as const)('%s is denied', (name, alsoPublish, alsoSubscribe) => {
  it.each([...CLOSED_TO_PUBLISH, alsoPublish])('publishing to %s', async (subject) => {
    await expect(as[name].request(subject, '', { timeout: 30_000 })).rejects.toThrow(
      `Permissions Violation for Publish to "${subject}"`,
    );
  });

  it.each([...CLOSED_TO_SUBSCRIBE, alsoSubscribe])('subscribing to %s', async (subject) => {
    expect(await as[name].subscribe(subject).closed).toBeInstanceOf(PermissionViolationError);
  });
});

describe('replies', () => {
  it("do not reach another user's inbox", async () => {
    const heard = await listen(as.taika, '_INBOX.>');
    await jetstream(as.esko).publish('kulkutie.in.routeset.esko', '{}');
    await jsm.streams.info('KULKUTIE_IN_esko');
    await as.taika.flush();
    expect(heard).toEqual([]);
  });

  it("do not reach the platform's subjects, whatever reply subject is named", async () => {
    const heard = await listen(as.platform, 'kulkutie.control.>');
    const count = async () => (await jsm.streams.info('KULKUTIE_IN_esko')).state.messages;
    const before = await count();
    as.esko.publish('kulkutie.in.routeset.esko', '{}', { reply: 'kulkutie.control.validate' });
    await jetstream(as.esko).publish('kulkutie.in.routeset.esko', '{}');
    expect(await count()).toBe(before + 2);
    expect(heard).toEqual([]);
  });
});
