import { readFileSync } from 'node:fs';
import {
  connect,
  credsAuthenticator,
  type NatsConnection,
  type NodeConnectionOptions,
} from '@nats-io/transport-node';
import { messageOf, natsUrlOf, type Settings, UserError } from '@kulkutie/settings';

/** The client ignores a URL's user name and password, so they are taken out here. */
export function natsOptionsOf(settings: Settings): NodeConnectionOptions & { servers: string[] } {
  const urls = natsUrlOf(settings).split(',').map(parseUrl);
  const login = urls.find((url) => url.username);
  const user = login && decodeURIComponent(login.username);
  const { natsCa: caFile, natsCert: certFile, natsKey: keyFile, natsCreds } = settings;
  const secure = caFile || certFile || urls.some((url) => url.protocol === 'tls:');
  return {
    servers: urls.map((url) => url.host),
    ...(login && (login.password ? { user, pass: decodeURIComponent(login.password) } : { token: user })),
    ...(natsCreds && { authenticator: credsAuthenticator(readCredentials(natsCreds)) }),
    ...(secure && { tls: { ...(caFile && { caFile }), ...(certFile && { certFile, keyFile }) } }),
  };
}

function parseUrl(text: string): URL {
  const url = URL.parse(text.includes('://') ? text.trim() : `nats://${text.trim()}`);
  // The text stays out of the message, as it may hold a password.
  if (!url?.host) throw new UserError('--nats-url (KULKUTIE_NATS_URL) must look like nats://host:4222');
  return url;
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
