import { readFileSync } from 'node:fs';
import type { ConnectionOptions } from 'node:tls';
import type { ClientConfig } from 'pg';
import { codeOf } from '@kulkutie/errors';
import { badUrl } from '../bad-url';

export interface Host {
  readonly host: string;
  readonly port: number;
}

export interface PostgresUrl {
  readonly hosts: readonly Host[];
  /** What is the same for every host. */
  readonly config: ClientConfig;
  /** Whether a server with no TLS will do. */
  readonly mayBePlain: boolean;
}

const OPTIONS = [
  ...['host', 'port', 'dbname', 'user', 'password', 'connect_timeout', 'application_name', 'options'],
  ...['target_session_attrs', 'sslmode', 'sslrootcert', 'sslcert', 'sslkey'],
];
const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];
const SHAPE =
  'it must look like postgres://USER:PASSWORD@HOST:PORT,HOST:PORT/DATABASE?OPTION=VALUE, with any / ? or % in the password percent-encoded';

type Options = Partial<Record<string, string>>;

/** Reads a connection URI as libpq does. The `pg` package's own parser takes one host only. */
export function parsePostgresUrl(url: string): PostgresUrl {
  const options = optionsOf(url);
  const { user, password, dbname, sslmode = 'prefer', connect_timeout: seconds = '5' } = options;
  if (!/^[1-9]\d{0,3}$/.test(seconds)) throw badUrl('connect_timeout must be a number of seconds, from 1');
  if (!SSL_MODES.includes(sslmode)) throw badUrl(`sslmode must be one of ${SSL_MODES.join(', ')}`);
  if (!['any', 'read-write', 'primary'].includes(options.target_session_attrs ?? 'any')) {
    throw badUrl('the log is always used on the primary, so target_session_attrs cannot ask for a standby');
  }
  return {
    hosts: hostsOf(options),
    mayBePlain: ['allow', 'prefer'].includes(sslmode),
    config: {
      user,
      password,
      database: dbname,
      options: options.options,
      application_name: options.application_name ?? 'kulkutie',
      connectionTimeoutMillis: Number(seconds) * 1000,
      ssl: sslmode !== 'disable' && tlsOf(sslmode, options),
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

function hostsOf({ host = '', port = '' }: Options): Host[] {
  const [names, ports] = [host.split(','), port.split(',')];
  if (ports.length > 1 && ports.length !== names.length) throw badUrl('give one port, or one for each host');
  return names.map((name, index) => {
    const number = Number((ports[index] ?? ports[0]) || 5432);
    if (!Number.isInteger(number) || number < 1 || number > 65535) throw badUrl(SHAPE);
    return { host: name || 'localhost', port: number };
  });
}

function tlsOf(sslmode: string, options: Options): ConnectionOptions {
  const read = (name: string): Buffer | undefined => {
    const file = options[name];
    try {
      return file === undefined || file === 'system' ? undefined : readFileSync(file);
    } catch (error) {
      throw badUrl(`the file that ${name} names cannot be read (${codeOf(error)})`);
    }
  };
  const ca = read('sslrootcert');
  const checksName = sslmode === 'verify-full' || options.sslrootcert === 'system';
  if (sslmode === 'verify-ca' && !ca) throw badUrl('sslmode=verify-ca needs a file in sslrootcert');
  return {
    ca,
    cert: read('sslcert'),
    key: read('sslkey'),
    rejectUnauthorized: checksName || ca !== undefined,
    ...(!checksName && { checkServerIdentity: () => undefined }),
  };
}
