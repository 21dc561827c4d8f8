import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { ALL_SERVICES } from '@kulkutie/contracts';
import { httpTlsOf, needsTls, packageFile, readSettings, SETTINGS, variableOf } from '@kulkutie/settings';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { parse } from 'yaml';

const containers = parse(readFileSync(packageFile('docker-compose.yml'), 'utf8'), { merge: true }).services;
const compose = [['docker-compose'], ['docker', 'compose']].find(
  ([program, ...args]) => spawnSync(program, [...args, 'version', '--short']).status === 0,
);
const runs = compose || process.env.CI;
if (!runs) console.warn('Skipping the checks by `docker-compose config`, as Compose is not on PATH.');

/** In a folder of its own, so that the checkout's `.env` has no say. */
const project = tempFolder();
afterAll(() => removeFolder(project));

function config(files, dotEnv) {
  writeFileSync(join(project, '.env'), dotEnv);
  const [program, ...args] = compose ?? ['docker-compose'];
  args.push('--project-directory', project, ...files.flatMap((file) => ['--file', packageFile(file)]));
  const env = { PATH: process.env.PATH, HOME: process.env.HOME };
  return spawnSync(program, [...args, '--profile', '*', 'config', '--format', 'json'], {
    env,
    encoding: 'utf8',
  });
}

(runs ? describe : describe.skip).each([
  ['eventstore', ['docker-compose.yml'], /^esdb:\/\/admin:secret@eventstore:2113\?/],
  [
    'postgres',
    ['docker-compose.yml', 'docker-compose.postgres.yml'],
    /^postgres:\/\/kulkutie:secret@postgres:/,
  ],
])('Compose on %s', (store, files, logUrl) => {
  let services;
  beforeAll(() => {
    const { error, stdout, stderr } = config(
      files,
      'EVENTSTORE_PASSWORD=secret\nKULKUTIE_RETENTION_HOURS=24\n',
    );
    expect(error ?? stderr).toBe('');
    ({ services } = JSON.parse(stdout));
  });

  it('has one store, publishes two ports on loopback, mounts files that exist, and runs nothing as root', () => {
    expect(Object.keys(services).sort()).toEqual([...ALL_SERVICES, 'cli', 'nats', 'setup', store].sort());
    const all = Object.values(services);
    expect(all.flatMap(({ ports = [] }) => ports.map((port) => `${port.host_ip}:${port.published}`))).toEqual(
      ['127.0.0.1:8080', '127.0.0.1:4222'],
    );
    const mounted = all.flatMap(({ volumes }) => volumes.filter(({ type }) => type === 'bind'));
    const files = mounted.map(({ source }) => relative(project, source));
    expect(files.filter((file) => file.startsWith('docker') && !existsSync(packageFile(file)))).toEqual([]);
    for (const { user } of all) expect(user).toMatch(/^[1-9]\d*:[1-9]\d*$/);
  });

  it.each([...ALL_SERVICES, 'cli'])('gives %s known settings, access control and the log', (name) => {
    const { command, environment, healthcheck, depends_on } = services[name];
    const { EVENTSTORE_PASSWORD: _, ...own } = environment;
    expect(Object.keys(SETTINGS).map(variableOf)).toEqual(expect.arrayContaining(Object.keys(own)));
    expect(Object.keys(depends_on).sort()).toEqual(['nats', store].sort());
    const settings = readSettings(environment);
    expect(settings).toMatchObject({
      access: '/access/access.json',
      natsCreds: '/access/platform.nk',
      logUrl: expect.stringMatching(logUrl),
      retentionHours: 24,
    });
    const needTls = ['nats', store, 'broker.example'].map((host) => needsTls(settings, host));
    expect(needTls).toEqual([false, store === 'eventstore', true]);
    expect(httpTlsOf(settings)).toBeUndefined();
    if (name === 'cli') return;
    expect(command).toEqual(['run', name]);
    expect(healthcheck.test).toContain(`http://127.0.0.1:${settings.probePort}/health/ready`);
  });

  it('passes on single sign-on and the daily chores, and only then sends cli through api', () => {
    const dotEnv = `EVENTSTORE_PASSWORD=secret
KULKUTIE_OIDC_ISSUER=https://id.example
KULKUTIE_ARCHIVE_AFTER_DAYS=90
KULKUTIE_ERASE_AFTER_DAYS=30`;
    const { api, routing, validation, cli } = JSON.parse(config(files, dotEnv).stdout).services;
    for (const { environment } of [api, routing, validation, cli])
      expect(readSettings(environment).oidcIssuer).toBe('https://id.example');
    const { archive, ...chores } = readSettings(validation.environment);
    expect(chores).toMatchObject({ archiveAfterDays: 90, eraseAfterDays: 30 });
    const mounts = [api, validation, cli].map(({ volumes }) =>
      volumes.find(({ target }) => target === archive),
    );
    expect(mounts.map(({ source, read_only }) => [source, !read_only])).toEqual([
      ['archive', false],
      ['archive', true],
      ['archive', true],
    ]);
    const settings = readSettings(cli.environment);
    expect([settings.apiUrl, needsTls(settings, 'api')]).toEqual(['http://api:8080', false]);
    expect(readSettings(services.cli.environment).apiUrl).toBeUndefined();
  });

  it('refuses to start without a password', () => {
    expect(config(files, '').stderr).toMatch(/EVENTSTORE_PASSWORD.*put one in \.env/);
  });
});

it.each([
  [{ BIND_ADDRESS: '0.0.0.0' }, 2],
  [{ BIND_ADDRESS: '0.0.0.0', KULKUTIE_HTTP_CERT: 'http.crt' }, 2],
  [{ BIND_ADDRESS: '0.0.0.0', KULKUTIE_PLAIN_NETWORK: 'true' }, 7],
  [{ BIND_ADDRESS: '127.0.0.1' }, 7],
])('publishes no port without TLS beyond loopback, unless told to: %j', (env, code) => {
  expect(Object.keys(containers.setup.environment)).toEqual(expect.arrayContaining(Object.keys(env)));
  // The script's first step after the guard ends it here.
  const script = ['-c', 'kulkutie() { exit 7; }; . "$0"', packageFile('docker', 'setup.sh')];
  expect(spawnSync('sh', script, { env: { PATH: process.env.PATH, ...env } }).status).toBe(code);
});

it("refuses to start without a password for both of EventStoreDB's users", () => {
  const required = expect.stringMatching(/^\$\{EVENTSTORE_PASSWORD:\?[^}]+\}$/);
  expect(containers.eventstore?.environment).toMatchObject({
    KURRENTDB_DEFAULT_ADMIN_PASSWORD: required,
    KURRENTDB_DEFAULT_OPS_PASSWORD: required,
  });
});
