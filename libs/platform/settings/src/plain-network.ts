import { UserError } from '@kulkutie/errors';
import { isLoopback } from './addresses';

export interface PlainNetwork {
  readonly plainNetwork?: boolean;
  readonly plainHosts?: readonly string[];
}

export const PLAIN_NETWORK_HINT =
  'if the network is trusted, give --plain-network (KULKUTIE_PLAIN_NETWORK=true)';

/** Whether a secret to or from this host must travel over checked TLS. An IPv6 address may have its brackets. */
export function needsTls({ plainNetwork, plainHosts }: PlainNetwork, host: string): boolean {
  return !plainNetwork && !plainHosts?.includes(host) && !isLoopback(host.replace(/^\[(.*)\]$/, '$1'));
}

/** For a connection that has secrets and no checked TLS. `remedy` says how to turn that on. */
export function refusePlain(settings: PlainNetwork, host: string, secrets: string, remedy: string): void {
  if (!needsTls(settings, host)) return;
  throw new UserError(
    `${secrets} would travel without checked TLS at ${host}; ${remedy}, or ${PLAIN_NETWORK_HINT}`,
  );
}

/** EventStoreDB's client checks TLS unless the URL turns that off. Other URLs pass. */
export function refusePlainEventStore(settings: PlainNetwork, url: string): void {
  const hosts = /^(?:esdb|kurrentdb)[^/]*\/\/.*@([^/?]+).*[?&]tls(?:VerifyCert)?=false/i.exec(url)?.[1];
  for (const host of hosts?.split(',') ?? [])
    refusePlain(
      settings,
      host.replace(/:\d+$/, ''),
      "the log's password",
      'take tls=false and tlsVerifyCert=false out of --log-url',
    );
}
