export interface NatsServerOptions {
  /** Holds the configuration file and JetStream's store. */
  readonly folder: string;
  readonly host: string;
  readonly port: number;
  /** Fsync before each acknowledgement. On unless it is false. */
  readonly syncAlways?: boolean;
  readonly tls?: { readonly cert: string; readonly key: string };
  /** Clients keep to the addresses that they were given. */
  readonly cluster?: { readonly node: string; readonly port: number; readonly routes: readonly string[] };
  /** More top-level configuration, such as accounts. */
  readonly more?: string;
}

/** The disk is the limit. The server's default, 3/4 of what is free at start, refuses the queues on a small one. */
const MAX_FILE_STORE = 2 ** 50;

export function natsConfig(options: NatsServerOptions): string {
  const { folder, host, port, syncAlways = true, tls, cluster, more } = options;
  const quoted = JSON.stringify;
  const lines = [
    '# Written anew at every start.',
    `host: ${quoted(host)}`,
    `port: ${port}`,
    'jetstream {',
    `  store_dir: ${quoted(folder)}`,
    `  max_file_store: ${MAX_FILE_STORE}`,
    syncAlways && '  sync_interval: always',
    '}',
    tls && `tls { cert_file: ${quoted(tls.cert)}, key_file: ${quoted(tls.key)}, timeout: 5 }`,
    cluster && `server_name: ${quoted(cluster.node)}`,
    cluster &&
      `cluster { name: kulkutie, host: ${quoted(host)}, port: ${cluster.port}, routes: ${quoted(cluster.routes)}, no_advertise: true }`,
    more,
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}
