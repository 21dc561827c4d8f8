import {
  connect as connectToNats,
  type NatsConnection,
  type NodeConnectionOptions,
} from '@nats-io/transport-node';

/**
 * Connects to one or more `nats://user:password@host:port` URLs, separated by commas, and reconnects for
 * ever. Any other `NatsConnection` serves the client as well.
 */
export function connect(url: string, options: NodeConnectionOptions = {}): Promise<NatsConnection> {
  return connectToNats({ ...optionsOfUrl(url), maxReconnectAttempts: -1, timeout: 5000, ...options });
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
