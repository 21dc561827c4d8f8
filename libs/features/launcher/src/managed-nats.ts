import { resolve } from 'node:path';
import { type Access, natsAccounts } from '@kulkutie/access';
import { UserError } from '@kulkutie/errors';
import { findNatsServer, writeNatsConfig } from '@kulkutie/nats-server';
import { DEFAULT_NATS_PORT, localUrl, refusePlain, type Settings } from '@kulkutie/settings';
import { usablePort } from './usable-port';

/** The nats-server that `up` starts itself. */
export interface ManagedNats {
  readonly program: string;
  readonly url: string;
  /** Writes the configuration, and returns its file. */
  configure(access: Access | undefined): string;
}

function tlsOf({ natsServerCert, natsServerKey }: Settings): { cert: string; key: string } | undefined {
  if (natsServerCert && natsServerKey) return { cert: resolve(natsServerCert), key: resolve(natsServerKey) };
  if (natsServerCert ?? natsServerKey)
    throw new UserError('give both --nats-server-cert and --nats-server-key');
  return undefined;
}

export async function planManagedNats(settings: Settings, say: (line: string) => void): Promise<ManagedNats> {
  const { host, replicas, natsSync: syncAlways } = settings;
  if (replicas > 1) {
    throw new UserError(`--replicas ${replicas} needs a NATS cluster; name its nodes with --nats-url`);
  }
  const tls = tlsOf(settings);
  if (!tls) refusePlain(settings, host, 'NATS logins', 'give --nats-server-cert and --nats-server-key');
  const port = await usablePort(host, settings.natsPort ?? DEFAULT_NATS_PORT, 'natsPort');
  const { path } = await findNatsServer({ named: settings.natsServer, say });
  const folder = resolve(settings.data, 'nats');
  return {
    program: path,
    url: localUrl(tls ? 'tls' : 'nats', host, port),
    configure: (access) =>
      writeNatsConfig({ folder, host, port, syncAlways, tls, more: natsAccounts(access) }),
  };
}
