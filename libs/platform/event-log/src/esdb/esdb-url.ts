import type { Credentials } from '@eventstore/db-client';
import { badUrl } from '../bad-url';

export interface EsdbUrl {
  /** With no credentials, because the client quotes its connection string in warnings and errors. */
  readonly address: string;
  readonly credentials?: Credentials;
  readonly deadlineMs: number;
}

const DEFAULT_DEADLINE_MS = 10_000;

export function parseEsdbUrl(url: string): EsdbUrl {
  const [, scheme = '', login, rest = ''] = /^([^:]+):\/\/(?:(.*)@)?(.*)$/s.exec(url) ?? [];
  const [hosts = '', query] = rest.split('?');
  // Anything else could be a password that has lost its @, so it is not quoted.
  if (!hosts.split(',').every((host) => /^[\w.-]+(:\d{1,5})?\/*$/.test(host))) {
    throw badUrl('it must look like esdb://USER:PASSWORD@HOST:PORT?OPTION=VALUE');
  }
  const options = new URLSearchParams(query?.toLowerCase().replace(/[_-]/g, ''));
  return {
    address: `${scheme.toLowerCase().replace('kurrentdb', 'esdb')}://${hosts.replaceAll('/', '')}${query ? `?${query}` : ''}`,
    credentials: login === undefined ? undefined : credentialsOf(login),
    deadlineMs: Number(options.get('defaultdeadline')) || DEFAULT_DEADLINE_MS,
  };
}

function credentialsOf(login: string): Credentials {
  const [, username, password] = /^([^:]+):(.+)$/s.exec(login) ?? [];
  if (!username || !password)
    throw badUrl('before the @ it needs both a user and a password, as USER:PASSWORD');
  try {
    return { username: decodeURIComponent(username), password: decodeURIComponent(password) };
  } catch {
    throw badUrl('a % in the user or the password must be written as %25');
  }
}
