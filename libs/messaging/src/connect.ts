import { readFileSync } from 'node:fs';
import {
  connect,
  credsAuthenticator,
  type NatsConnection,
  type NodeConnectionOptions,
} from '@nats-io/transport-node';
import { optionsOfUrl } from '@kulkutie/client';
import { messageOf, natsUrlOf, type Settings, UserError } from '@kulkutie/settings';

export function natsOptionsOf(settings: Settings): NodeConnectionOptions & { servers: string[] } {
  const { natsCa: caFile, natsCert: certFile, natsKey: keyFile, natsCreds } = settings;
  return {
    ...readUrl(natsUrlOf(settings)),
    ...(natsCreds && { authenticator: credsAuthenticator(readCredentials(natsCreds)) }),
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

function readCredentials(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new UserError(`--nats-creds cannot be read: ${messageOf(error)}`);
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
    const hint = /refused/i.test(cause) ? ' Start the platform with `kulkutie up`, or give --nats-url.' : '';
    throw new UserError(`cannot connect to NATS at ${options.servers.join(', ')}: ${cause}.${hint}`);
  }
}
