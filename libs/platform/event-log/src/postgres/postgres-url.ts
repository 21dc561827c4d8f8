import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ConnectionOptions, SecureVersion } from 'node:tls';
import type { ClientConfig } from 'pg';
import { codeOf } from '@kulkutie/errors';
import { needsTls, type PlainNetwork, refusePlain } from '@kulkutie/settings';
import { badUrl } from '../bad-url';

export interface Host {
  readonly host: string;
  readonly port: number;
  readonly ssl: ConnectionOptions | false;
  /** Whether it will do with no TLS, if it has none. */
  readonly mayBePlain: boolean;
}

export interface PostgresUrl {
  readonly hosts: readonly Host[];
  /** What is the same for every host. */
  readonly config: ClientConfig;
}

const OPTIONS = [
  ...['host', 'port', 'dbname', 'user', 'password', 'connect_timeout', 'application_name', 'options'],
  ...[
    'target_session_attrs',
    'sslmode',
    'sslrootcert',
    'sslcert',
    'sslkey',
    'sslcrl',
    'sslpassword',
    'ssl_min_protocol_version',
  ],
];
/** The variables that stand for options which the URL lacks. `pg` reads those for the login itself. */
const VARIABLES = [
  'host',
  'port',
  'connect_timeout',
  ...OPTIONS.filter((name) => /^ssl(?!password)/.test(name)),
];
const FILES = {
  sslrootcert: 'root.crt',
  sslcrl: 'root.crl',
  sslcert: 'postgresql.crt',
  sslkey: 'postgresql.key',
};
const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];
const SHAPE =
  'it must look like postgres://USER:PASSWORD@HOST:PORT,HOST:PORT/DATABASE?OPTION=VALUE, with any / ? or % in the password percent-encoded';

type Options = Partial<Record<string, string>>;

/** Reads a connection URI as libpq does. The `pg` package's own parser takes one host only. */
export function parsePostgresUrl(url: string, network: PlainNetwork = {}, env = process.env): PostgresUrl {
  const options = optionsOf(url);
  for (const name of VARIABLES)
    options[name] ??=
      env[`PG${name.replace(/^ssl.*/, (ssl) => ssl.replaceAll('_', '')).toUpperCase()}`] || undefined;
  for (const [name, file] of Object.entries(FILES)) {
    const path = join(env.HOME ?? '', '.postgresql', file);
    if (env.HOME && existsSync(path)) options[name] ??= path;
  }
  const { user, password, dbname, connect_timeout: seconds = '5' } = options;
  if (!/^[1-9]\d{0,3}$/.test(seconds)) throw badUrl('connect_timeout must be a number of seconds, from 1');
  if (!['any', 'read-write', 'primary'].includes(options.target_session_attrs ?? 'any')) {
    throw badUrl('the log is always used on the primary, so target_session_attrs cannot ask for a standby');
  }
  return {
    hosts: hostsOf(options).map((each) => ({ ...each, ...securityOf(each.host, options, network) })),
    config: {
      user,
      password,
      database: dbname,
      options: options.options,
      application_name: options.application_name ?? 'kulkutie',
      connectionTimeoutMillis: Number(seconds) * 1000,
    },
  };
}

function optionsOf(url: string): Options {
  const parts = /^\w+:\/\/(?:([^:/?]*)(?::([^/?]*))?@)?([^/?@]*)(?:\/([^/?@]*))?(?:\?(.*))?$/s.exec(url);
  if (!parts) throw badUrl(SHAPE);
  const [, user, password, authority = '', dbname, query = ''] = parts;
  const hosts = authority.split(',').map((each) => /^(?:\[(.+)\]|([^:]*))(?::(\d*))?$/.exec(each));
  if (hosts.includes(null)) throw badUrl(SHAPE);
  const host = hosts.map((each) => each?.[1] ?? each?.[2]).join();
  const port = hosts.map((each) => each?.[3]).join();
  const options: Options = { user, password, dbname, host, port };
  for (const pair of query.split('&').filter(Boolean)) {
    const [, name = '', value] = /^(\w+)=(.*)$/s.exec(pair) ?? [];
    if (!OPTIONS.includes(name)) throw badUrl(`it has an option that is none of ${OPTIONS.join(', ')}`);
    options[name] = value;
  }
  try {
    return Object.fromEntries(
      Object.entries(options).map(([name, value]) => [name, value ? decodeURIComponent(value) : undefined]),
    );
  } catch {
    throw badUrl('a % must be written as %25');
  }
}

function hostsOf({ host = '', port = '' }: Options): Pick<Host, 'host' | 'port'>[] {
  const [names, ports] = [host.split(','), port.split(',')];
  if (ports.length > 1 && ports.length !== names.length) throw badUrl('give one port, or one for each host');
  return names.map((name, index) => {
    const number = Number((ports[index] ?? ports[0]) || 5432);
    if (!Number.isInteger(number) || number < 1 || number > 65535) throw badUrl(SHAPE);
    return { host: name || 'localhost', port: number };
  });
}

/** libpq's own default takes any server's word, or no TLS at all. That will do only where no secret needs TLS. */
function securityOf(host: string, options: Options, network: PlainNetwork): Pick<Host, 'ssl' | 'mayBePlain'> {
  if (host.startsWith('/')) return { ssl: false, mayBePlain: false };
  const isSystem = options.sslrootcert === 'system';
  const { sslmode = isSystem || needsTls(network, host) ? 'verify-full' : 'prefer' } = options;
  if (!SSL_MODES.includes(sslmode)) throw badUrl(`sslmode must be one of ${SSL_MODES.join(', ')}`);
  if (isSystem && sslmode !== 'verify-full') throw badUrl('sslrootcert=system needs sslmode=verify-full');
  const ssl = sslmode !== 'disable' && tlsOf(sslmode, options);
  const mayBePlain = ['allow', 'prefer'].includes(sslmode);
  if (!ssl || !ssl.rejectUnauthorized || mayBePlain)
    refusePlain(
      network,
      host,
      `with sslmode=${sslmode}, the log's password and events`,
      'use sslmode=verify-full',
    );
  return { ssl, mayBePlain };
}

function tlsOf(sslmode: string, options: Options): ConnectionOptions {
  const read = (name: keyof typeof FILES): Buffer | undefined => {
    const file = options[name];
    try {
      return file === undefined || file === 'system' ? undefined : readFileSync(file);
    } catch (error) {
      throw badUrl(`the file that ${name} names cannot be read (${codeOf(error)})`);
    }
  };
  const ca = read('sslrootcert');
  const checksName = sslmode === 'verify-full';
  const { ssl_min_protocol_version: minVersion = 'TLSv1.2' } = options;
  if (sslmode === 'verify-ca' && !ca) throw badUrl('sslmode=verify-ca needs a file in sslrootcert');
  if (!/^TLSv1(\.[123])?$/.test(minVersion)) throw badUrl('ssl_min_protocol_version must be like TLSv1.3');
  return {
    ca,
    crl: read('sslcrl'),
    cert: read('sslcert'),
    key: read('sslkey'),
    passphrase: options.sslpassword,
    minVersion: minVersion as SecureVersion,
    rejectUnauthorized: checksName || ca !== undefined,
    ...(!checksName && { checkServerIdentity: () => undefined }),
  };
}
