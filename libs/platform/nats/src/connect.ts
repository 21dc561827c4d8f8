import { connect, type NatsConnection, type NodeConnectionOptions } from '@nats-io/transport-node';
import { authenticatorOf } from '@kulkutie/access';
import { optionsOfUrl } from '@kulkutie/client';
import { messageOf, UserError } from '@kulkutie/errors';
import { isSupportedNats, NatsTooOld } from '@kulkutie/nats-server';
import { natsUrlOf, needsTls, PLAIN_NETWORK_HINT, type Settings } from '@kulkutie/settings';

export function natsOptionsOf(settings: Settings): NodeConnectionOptions & { servers: string[] } {
  const { natsCa: caFile, natsCert: certFile, natsKey: keyFile, natsCreds } = settings;
  const named = readUrl(natsUrlOf(settings));
  const hasSecret = natsCreds ?? named.user ?? named.token;
  const isRemote = named.servers.some((server) => needsTls(settings, server.replace(/:\d+$/, '')));
  return {
    ...named,
    ...(hasSecret && isRemote && { tls: {} }),
    ...(natsCreds && { authenticator: authenticatorOf(natsCreds) }),
    ...((caFile || certFile) && {
      tls: { ...(caFile && { caFile }), ...(certFile && { certFile, keyFile }) },
    }),
  };
}

function readUrl(url: string): ReturnType<typeof optionsOfUrl> {
  try {
    return optionsOfUrl(url);
  } catch (error) {
    throw new UserError(`--nats-url (KULKUTIE_NATS_URL) is faulty: ${messageOf(error)}`);
  }
}

/** A reconnection may lead to another server, so a service asks again after each. */
export function refusalOf(nats: NatsConnection): NatsTooOld | undefined {
  const version = nats.info?.version;
  return version && !isSupportedNats(version) ? new NatsTooOld(nats.getServer(), version) : undefined;
}

/** For a connection that reconnects for ever. */
export function lastingOptionsOf(settings: Settings, name: string): ReturnType<typeof natsOptionsOf> {
  return {
    ...natsOptionsOf(settings),
    name: `kulkutie-${name}`,
    timeout: 3000,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 250,
    ignoreAuthErrorAbort: true,
    // A frozen or cut-off server is noticed in about 15 seconds.
    pingInterval: 5000,
    noAsyncTraces: true,
  };
}

/** Fails at once if there is no server, or it is too old. Once connected, it reconnects for ever. */
export async function connectNats(
  settings: Settings,
  name: string,
  overrides: NodeConnectionOptions = {},
): Promise<NatsConnection> {
  const options = lastingOptionsOf(settings, name);
  const nats = await connect({ ...options, ...overrides }).catch((error: unknown) => {
    const cause = messageOf(error);
    throw new UserError(
      `cannot connect to NATS at ${options.servers.join(', ')}: ${cause}.${hintFor(cause)}`,
    );
  });
  const refusal = refusalOf(nats);
  if (!refusal) return nats;
  await nats.close();
  throw refusal;
}

function hintFor(cause: string): string {
  if (/refused/i.test(cause)) return ' Start the platform with `kulkutie up`, or give --nats-url.';
  if (/support '?tls/i.test(cause))
    return ` A login needs TLS beyond loopback. Turn it on in the server, or ${PLAIN_NETWORK_HINT}.`;
  if (/certificate/i.test(cause)) return ' Name its authority with --nats-ca (KULKUTIE_NATS_CA).';
  return /authoriz|authenticat/i.test(cause) ? ' Give a key with --nats-creds (KULKUTIE_NATS_CREDS).' : '';
}
