import { connect, type NatsConnection, type NodeConnectionOptions } from '@nats-io/transport-node';
import { authenticatorOf } from '@kulkutie/access';
import { optionsOfUrl } from '@kulkutie/client';
import { messageOf, UserError } from '@kulkutie/errors';
import { natsUrlOf, type Settings } from '@kulkutie/settings';

export function natsOptionsOf(settings: Settings): NodeConnectionOptions & { servers: string[] } {
  const { natsCa: caFile, natsCert: certFile, natsKey: keyFile, natsCreds } = settings;
  return {
    ...readUrl(natsUrlOf(settings)),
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

/** Fails at once if there is no server. Once connected, it reconnects for ever. */
export async function connectNats(
  settings: Settings,
  name: string,
  overrides: NodeConnectionOptions = {},
): Promise<NatsConnection> {
  const options = natsOptionsOf(settings);
  try {
    return await connect({
      ...options,
      name: `kulkutie-${name}`,
      timeout: 3000,
      maxReconnectAttempts: -1,
      reconnectTimeWait: 250,
      ignoreAuthErrorAbort: true,
      // A frozen or cut-off server is noticed in about 15 seconds.
      pingInterval: 5000,
      noAsyncTraces: true,
      ...overrides,
    });
  } catch (error) {
    const cause = messageOf(error);
    throw new UserError(
      `cannot connect to NATS at ${options.servers.join(', ')}: ${cause}.${hintFor(cause)}`,
    );
  }
}

function hintFor(cause: string): string {
  if (/refused/i.test(cause)) return ' Start the platform with `kulkutie up`, or give --nats-url.';
  if (/certificate/i.test(cause)) return ' Name its authority with --nats-ca (KULKUTIE_NATS_CA).';
  return /authoriz|authenticat/i.test(cause) ? ' Give a key with --nats-creds (KULKUTIE_NATS_CREDS).' : '';
}
