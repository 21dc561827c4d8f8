import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { SERVICES } from '@kulkutie/contracts';
import { httpTlsOf, needsTls, packageFile, readSettings, SETTINGS, variableOf } from '@kulkutie/settings';
import { parse } from 'yaml';

interface Container {
  user: string;
  command?: string[];
  environment?: Record<string, string | number>;
  healthcheck?: { test: string[] };
}

const text = readFileSync(packageFile('docker-compose.yml'), 'utf8');
const containers: Record<string, Container> = parse(text, { merge: true }).services;

it.each([...SERVICES, 'connector', 'bridge'])(
  'runs %s with known settings, access control, and a check on its own port',
  (name) => {
    const { command, environment = {}, healthcheck } = containers[name]!;
    expect(command).toEqual(['run', name]);
    expect(Object.keys(SETTINGS).map(variableOf)).toEqual(expect.arrayContaining(Object.keys(environment)));

    const settings = readSettings(
      Object.fromEntries(Object.entries(environment).map(([variable, value]) => [variable, String(value)])),
    );
    expect(settings).toMatchObject({ access: '/access/access.json', natsCreds: '/access/platform.nk' });
    expect([needsTls(settings, 'nats'), needsTls(settings, 'broker.example')]).toEqual([false, true]);
    expect(httpTlsOf(settings)).toBeUndefined();
    const port = name === 'api' ? settings.httpPort : settings.probePort;
    expect(healthcheck?.test).toContain(`http://127.0.0.1:${port}/health/ready`);
  },
);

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

it('runs nothing as root', () => {
  expect(new Set(Object.values(containers).map(({ user }) => user))).toEqual(
    new Set(['1000:1000', '1001:1000']),
  );
});

it("refuses to start without a password for both of EventStoreDB's users", () => {
  const required = expect.stringMatching(/^\$\{EVENTSTORE_PASSWORD:\?[^}]+\}$/);
  expect(containers.eventstore?.environment).toMatchObject({
    KURRENTDB_DEFAULT_ADMIN_PASSWORD: required,
    KURRENTDB_DEFAULT_OPS_PASSWORD: required,
  });
});
