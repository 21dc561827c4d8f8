import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import { connect, nkeyAuthenticator } from '@nats-io/transport-node';
import { natsAccounts, newKeyPair } from '@kulkutie/access';
import { streamPlans } from '@kulkutie/nats';
import { readSettings } from '@kulkutie/settings';
import { startNats } from '@kulkutie/test-nats';
import { hearNewSenders } from './new-senders';

it("acknowledges an adapter's first payloads across accounts, and keeps their message IDs", async () => {
  const keys = [newKeyPair(), newKeyPair()];
  const adapters = [{ name: 'esko', publicKey: keys[1].publicKey }];
  const access = {
    version: 1,
    platformKey: keys[0].publicKey,
    adapters,
    subscribers: [],
    tokens: [],
  } as const;
  const server = await startNats({ config: natsAccounts(access) });
  const [platform, esko] = await Promise.all(
    keys.map(({ seed }) =>
      connect({ servers: server.url, authenticator: nkeyAuthenticator(Buffer.from(seed)) }),
    ),
  );
  try {
    const { streams } = await jetstreamManager(platform);
    const known = new Set<string>();
    const make = async (sender) => {
      await streams.add(streamPlans.in(readSettings({}), sender));
      return known.add(sender).has(sender);
    };
    hearNewSenders(platform, { has: (sender) => known.has(sender), make }, new AbortController().signal);
    await platform.flush();

    const publish = (msgID) => jetstream(esko).publish('kulkutie.in.routeset.esko', '{}', { msgID });
    const acks = [...(await Promise.all(['a', 'b'].map(publish))), await publish('a'), await publish('c')];
    expect(acks.map(({ seq }) => seq)).toEqual([1, 2, 1, 3]);
  } finally {
    await Promise.all([platform.close(), esko.close()]);
    await server.stop();
  }
});
