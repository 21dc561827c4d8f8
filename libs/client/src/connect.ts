import { setTimeout as sleep } from 'node:timers/promises';
import {
  connect as connectToNats,
  ConnectionError,
  type NatsConnection,
  type NodeConnectionOptions,
  TimeoutError,
} from '@nats-io/transport-node';
import { lateConnections } from './late-connections';

const RETRY_DELAY_MS = 500;

/**
 * Connects to one or more `nats://user:password@host:port` URLs, separated by commas, and reconnects for
 * ever. It waits for a server that is down, unless `waitOnFirstConnect` is false. Any other `NatsConnection` serves the client as well.
 */
export async function connect(url: string, options: NodeConnectionOptions = {}): Promise<NatsConnection> {
  // The NATS client's own waiting would also wait out a wrong key or certificate, in silence.
  const { waitOnFirstConnect = true, ...rest } = options;
  const settings = { ...optionsOfUrl(url), maxReconnectAttempts: -1, timeout: 5000, ...rest };
  for (let isLate = false; ; isLate = true) {
    try {
      const nats = await connectToNats(settings);
      if (isLate) lateConnections.add(nats);
      return nats;
    } catch (error) {
      if (!waitOnFirstConnect || !isAway(error)) throw error;
      if (!isLate) console.error(`waiting for NATS at ${String(settings.servers)}: ${error.message}`);
      await sleep(RETRY_DELAY_MS);
    }
  }
}

function isAway(error: unknown): error is Error {
  if (error instanceof TimeoutError) return true;
  const { code = '', cause } = error as NodeJS.ErrnoException;
  if (/^E(CONNREFUSED|CONNRESET|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN|TIMEDOUT)$/.test(code)) return true;
  return cause ? isAway(cause) : error instanceof ConnectionError && /refused/.test(error.message);
}

/** The NATS client ignores a URL's scheme, user name and password, so they are taken out here. */
export function optionsOfUrl(text: string): NodeConnectionOptions & { servers: string[] } {
  const urls = text.split(',').map((part) => {
    const url = URL.parse(part.includes('://') ? part.trim() : `nats://${part.trim()}`);
    // The text stays out of the message, as it may hold a password.
    if (!url?.host) throw new RangeError('a NATS URL must look like nats://host:4222');
    return url;
  });
  const login = urls.find((url) => url.username);
  const user = login && decodeURIComponent(login.username);
  return {
    servers: urls.map((url) => url.host),
    ...(login && (login.password ? { user, pass: decodeURIComponent(login.password) } : { token: user })),
    ...(urls.some((url) => url.protocol === 'tls:') && { tls: {} }),
  };
}
