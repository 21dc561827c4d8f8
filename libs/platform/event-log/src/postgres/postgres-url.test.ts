import { inspect } from 'node:util';
import { parsePostgresUrl } from './postgres-url';

it.each([
  ['postgres://', ['localhost:5432']],
  ['postgresql://a,b:5433,[::1]:5434/log', ['a:5432', 'b:5433', '::1:5434']],
  ['postgres:///log?host=a,b&port=6000', ['a:6000', 'b:6000']],
  ['postgres://%2Frun%2Fpostgresql/log?target_session_attrs=read-write', ['/run/postgresql:5432']],
])('finds the hosts in %s', (url, hosts) => {
  expect(parsePostgresUrl(url).hosts.map(({ host, port }) => `${host}:${port}`)).toEqual(hosts);
});

it.each(['postgres://me:p%2F+@:s@a/my%20log', 'postgres://a/other?user=me&password=p/+@:s&dbname=my%20log'])(
  'finds the login in %s',
  (url) => {
    expect(parsePostgresUrl(url).config).toMatchObject({
      user: 'me',
      password: 'p/+@:s',
      database: 'my log',
    });
  },
);

it.each([
  ['postgres://me:hunter2/x@a/log', 'percent-encoded'],
  ['postgres://me:12/hunter2@a/log', 'percent-encoded'],
  ['postgres://me:12?hunter2=@a/log', 'an option that is none of'],
  ['postgres://me:hunter2/log', 'must look like'],
  ['postgres://me:hunter2%@a/log', '%25'],
  ['postgres://me:hunter2@a:99999/log', 'must look like'],
  ['postgres://me:hunter2@a,b,c/log?port=1,2', 'one for each host'],
  ['postgres://me:hunter2@a/log?sslmode=on', 'sslmode must be'],
  ['postgres://me:hunter2@a/log?sslmode=verify-ca', 'needs a file in sslrootcert'],
  ['postgres://me:hunter2@a/log?sslrootcert=no-such-file', 'sslrootcert names cannot be read (ENOENT)'],
  ['postgres://me:hunter2@a/log?sslrootcert=system&sslmode=require', 'needs sslmode=verify-full'],
  ['postgres://me:hunter2@a/log?target_session_attrs=standby', 'on the primary'],
])('refuses %s without quoting the password', (url, cause) => {
  expect(() => parsePostgresUrl(url)).toThrow(cause);
  try {
    parsePostgresUrl(url);
  } catch (error) {
    expect(inspect(error)).not.toContain('hunter2');
  }
});

const HERE = new URL(import.meta.url).pathname;
const securityOf = ({ ssl, mayBePlain }) => {
  if (!ssl || mayBePlain) return ssl ? 'may be plain' : 'plain';
  return !ssl.rejectUnauthorized ? 'unchecked' : ssl.checkServerIdentity ? 'authority' : 'name';
};

it.each([
  ['localhost,db,%2Frun/log', {}, {}, 'may be plain,name,plain'],
  ['a,b/log', {}, { plainHosts: ['a'] }, 'may be plain,name'],
  ['db/log', {}, { plainNetwork: true }, 'may be plain'],
  ['db/log?sslmode=require', {}, { plainNetwork: true }, 'unchecked'],
  ['db/log?sslmode=require', { PGSSLROOTCERT: HERE }, {}, 'authority'],
  ['localhost/log?sslrootcert=system', {}, {}, 'name'],
  ['localhost/log', { PGSSLMODE: 'verify-full' }, {}, 'name'],
  ['localhost/log?sslmode=disable', { PGSSLMODE: 'verify-full' }, {}, 'plain'],
  ['/log', { PGHOST: 'db' }, {}, 'name'],
])('secures %s with %j and %j: %s', (url, env, network, expected) => {
  expect(parsePostgresUrl(`postgres://${url}`, network, env).hosts.map(securityOf).join()).toBe(expected);
});

it.each(['disable', 'allow', `prefer&sslrootcert=${HERE}`, 'require'])(
  'refuses sslmode=%s beyond loopback',
  (mode) => {
    expect(() => parsePostgresUrl(`postgres://localhost,db/log?sslmode=${mode}`, {}, {})).toThrow(
      /at db; use sslmode=verify-full, or .* --plain-network/,
    );
  },
);
