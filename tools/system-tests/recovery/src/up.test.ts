import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { findNatsServer, freePort } from '@kulkutie/nats-server';
import { packageFile, runningPlatformIn } from '@kulkutie/settings';
import {
  eventually,
  removeFolder,
  runCli,
  startCli,
  startNats,
  startPlatform,
  tempFolder,
  waitFor,
} from '@kulkutie/testing';

const scratch = tempFolder();
const FREE_PORTS = ['--http-port', '0', '--nats-port', '0'];
const up = (...args) => runCli(['up', '--data', join(scratch, 'data'), ...FREE_PORTS, ...args]);
const childrenIn = (dataDir) => Object.values(runningPlatformIn(dataDir).children);
/** A zombie, which waits for a parent to collect it, holds nothing. */
const isAlive = (pid) =>
  /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', `${pid}`]).stdout.toString());
const refusal = (text) => ({ code: 2, stdout: '', stderr: expect.stringContaining(text) });

afterAll(() => removeFolder(scratch));

describe('a running platform', () => {
  let platform;
  beforeAll(async () => {
    platform = await startPlatform({ services: ['ingest'], env: { KULKUTIE_SILENCE_SECONDS: '4' } });
  });
  afterAll(() => platform.stop());

  it('has said that it is ready, and where', () => {
    expect(platform.up.output.stdout).toContain(
      `\nready  ${platform.natsUrl}  data in ${platform.dataDir}\n`,
    );
  });

  it('has its data folder and its port to itself', async () => {
    const port = new URL(platform.natsUrl).port;
    expect(await up('--data', platform.dataDir)).toEqual(
      refusal(`already in use by another kulkutie (process ${platform.up.child.pid})`),
    );
    expect(await up('--http-port', port)).toEqual(
      refusal(`port ${port} is already in use; choose another with --http-port`),
    );
  });

  it('has a status that names a missing service', async () => {
    const { code, stdout } = await platform.cli(['status', '--services', 'ingest,validation']);
    expect(stdout).toMatch(/^degraded\nproblem: validation is down\n.*^ingest +working +1 /ms);
    expect(code).toBe(1);
  });

  it('replaces a child that freezes', async () => {
    const frozen = platform.pidOf('ingest');
    process.kill(frozen, 'SIGSTOP');
    await waitFor(() => (platform.pidOf('ingest') ?? frozen) !== frozen);
    await eventually(() => expect(platform.up.output.stderr).toContain('ingest has stopped answering'));
  });

  it('starts again a child that dies', async () => {
    await platform.kill('nats-server');
    await platform.kill('ingest');
    await waitFor(async () => (await platform.cli(['status'])).code === 0);
    expect(platform.up.output.stderr).toContain('nats-server ended (SIGKILL); starting it again');
  });

  it('drains and stops every child on Ctrl-C', async () => {
    const children = childrenIn(platform.dataDir);
    expect(children.filter(isAlive)).toHaveLength(2);
    const { code, stdout } = await platform.halt('SIGINT');
    expect(code).toBe(0);
    expect(stdout).toMatch(/"service":"ingest".*"role":"stopped"/);
    expect(children.filter(isAlive)).toEqual([]);
  });

  it('keeps the demo out of its folder', async () => {
    expect(await up('--demo', '--data', platform.dataDir)).toEqual(refusal('holds real data'));
  });
});

it('plays the demo in a folder of its own, and leaves no orphans when it is killed', async () => {
  const demo = startCli(['up', '--demo', '--services', 'ingest', ...FREE_PORTS], { cwd: scratch });
  const data = join(scratch, '.kulkutie', 'demo');
  const children = await waitFor(
    () => runningPlatformIn(data).children.simulator && childrenIn(data),
  ).finally(() => demo.child.kill('SIGKILL'));
  const { stdout, stderr } = await demo.ended;
  expect(stdout).toMatch(/^ready .*\(simulated traffic\)$/m);
  expect(stdout + stderr).not.toMatch(/"level":"(info|warn)"/);
  await waitFor(() => !children.some(isAlive));
  expect(readdirSync(join(scratch, '.kulkutie'))).toEqual(['demo']);
  expect(await up('--data', data)).toEqual(refusal("holds the demo's simulated data"));
});

it('leads commands with no --data to the folder behind the port, and never a named folder to another', async () => {
  const env = {
    KULKUTIE_NATS_PORT: `${await freePort()}`,
    XDG_CACHE_HOME: scratch,
    KULKUTIE_NATS_SERVER: (await findNatsServer({})).path,
  };
  const platform = await startPlatform({ services: ['routing'], env });
  try {
    expect(await runCli(['verify'], { env, cwd: scratch })).toMatchObject({
      code: 0,
      stderr: expect.stringContaining(`using the platform that runs in ${platform.dataDir}`),
    });
    const elsewhere = join(scratch, 'elsewhere');
    for (const command of [['status'], ['tail', 'all'], ['simulate', '--trains', '1']]) {
      expect(await runCli([...command, '--data', elsewhere])).toEqual(
        refusal(`no platform is running in ${elsewhere}`),
      );
    }
  } finally {
    await platform.stop();
  }
});

it('stops when the npx that started it is stopped', async () => {
  const data = join(scratch, 'npx');
  const command = [
    process.execPath,
    packageFile('dist', 'cli.js'),
    'up',
    '--data',
    data,
    '--services',
    'ingest',
    ...FREE_PORTS,
  ];
  const npx = spawn('npx', ['--call', command.map((word) => `'${word}'`).join(' ')], { stdio: 'ignore' });
  await waitFor(() => runningPlatformIn(data).children.ingest);
  npx.kill('SIGTERM');
  await waitFor(() => !existsSync(join(data, 'platform.json')));
  expect(runningPlatformIn(data)).toBeUndefined();
});

it('refuses to listen beyond loopback with no access control', async () => {
  expect(await up('--host', '0.0.0.0')).toEqual(refusal('kulkutie access init'));
});

describe('with a NATS that is named', () => {
  let nats;
  let url;
  beforeAll(async () => {
    nats = await startNats({ config: 'authorization { user: ops, password: hunter2 }' });
    url = nats.url.replace('://', '://ops:hunter2@');
  });
  afterAll(() => nats.stop());

  it('up starts no nats-server, and does not print the password', async () => {
    const platform = await startPlatform({ services: ['ingest'], env: { KULKUTIE_NATS_URL: url } });
    const hasOwn = existsSync(join(platform.dataDir, 'nats'));
    await platform.stop();
    expect(hasOwn).toBe(false);
    expect(platform.up.output.stdout).toContain(`ready  ${nats.url} `);
    expect(JSON.stringify(platform.up.output)).not.toContain('hunter2');
  });

  it('run is live without NATS, ready only with it, and ends well on SIGTERM', async () => {
    const port = await freePort();
    const probe = async (name) => (await fetch(`http://127.0.0.1:${port}/health/${name}`)).status;
    await nats.nodes[0].kill();
    const service = startCli(['run', 'ingest', '--nats-url', url, '--probe-port', `${port}`], {
      cwd: scratch,
    });
    try {
      expect(await waitFor(() => probe('live'))).toBe(200);
      expect(await probe('ready')).toBe(503);
      await nats.nodes[0].start();
      await waitFor(async () => (await probe('ready')) === 200);
      // An address of this machine other than `--host`, as a container's is.
      expect(await (await fetch(`http://127.0.0.2:${port}/health/ready`)).json()).toEqual({ ready: true });
    } finally {
      await service.stop();
    }
    expect(await service.ended).toMatchObject({ code: 0, stdout: expect.stringContaining('"stopped"') });
  });
});
