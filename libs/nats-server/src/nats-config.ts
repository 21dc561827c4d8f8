export interface NatsServerOptions {
  /** Holds the configuration file and JetStream's store. */
  readonly folder: string;
  readonly host: string;
  readonly port: number;
  /** Fsync before each acknowledgement. Needs nats-server 2.10. */
  readonly syncAlways?: boolean;
  readonly cluster?: { readonly node: string; readonly port: number; readonly routes: readonly string[] };
  /** More top-level configuration, such as users and TLS. */
  readonly more?: string;
}

export function natsConfig({ folder, host, port, syncAlways, cluster, more }: NatsServerOptions): string {
  const quoted = JSON.stringify;
  const lines = [
    '# Written anew at every start.',
    `host: ${quoted(host)}`,
    `port: ${port}`,
    'jetstream {',
    `  store_dir: ${quoted(folder)}`,
    syncAlways && '  sync_interval: always',
    '}',
    cluster && `server_name: ${quoted(cluster.node)}`,
    cluster &&
      `cluster { name: kulkutie, host: ${quoted(host)}, port: ${cluster.port}, routes: ${quoted(cluster.routes)} }`,
    more,
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}
