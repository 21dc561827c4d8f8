import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import Database from 'better-sqlite3';
import { openEventLog } from '@kulkutie/event-log';
import { Monitor } from '@kulkutie/monitoring';
import { example, routeToTrack } from '@kulkutie/system-fixtures';
import { eventually, removeFolder, runCli, startPlatform, tempFolder, waitFor } from '@kulkutie/testing';

const scratch = tempFolder();
const backup = join(scratch, 'backup.jsonl');
const route = example('route-set.json');
const refusal = (text) => ({ code: 2, stderr: expect.stringMatching(text) });
const up = (data, ...more) => runCli(['up', '--data', data, '--http-port', '0', '--nats-port', '0', ...more]);
const env = { KULKUTIE_ACCEPT_LOST_HISTORY: '' };
const services = ['ingest', 'validation', 'routing', 'miku'];
let platform;
let monitor;
let firstChange;

const changes = async (count) => (await platform.collect('miku')).take(count, 'trackchange');
const status = () => monitor.status();

beforeAll(async () => {
  platform = await startPlatform({ services, env });
  monitor = new Monitor(platform.nc, await jetstreamManager(platform.nc), { services });
  await platform.send('timetable', example('timetable.json'));
  await platform.cli(['export', backup]);
  await platform.send('routeset', route);
  [firstChange] = await changes(1);
});
afterAll(() => platform.stop().then(() => removeFolder(scratch)));

it('refuses a replica that has another log', async () => {
  const other = ['--nats-url', platform.natsUrl, '--log-url', `sqlite:${join(scratch, 'other.sqlite')}`];
  expect(await runCli(['run', 'validation', ...other], { cwd: scratch })).toMatchObject({
    code: 2,
    stdout: expect.stringContaining('it is another log'),
  });
});

it('says that the log is locked, though nothing is being sent', async () => {
  const holder = new Database(join(platform.dataDir, 'log.sqlite'), { timeout: 10_000 });
  holder.exec('BEGIN IMMEDIATE');
  try {
    await waitFor(async () => (await status()).causes.includes('log-write'));
  } finally {
    holder.close();
  }
  await waitFor(async () => (await status()).status === 'ok');
});

it('refuses a log that is deleted, and one that is older than what was delivered', async () => {
  await platform.halt();
  for (const name of readdirSync(platform.dataDir))
    if (name.startsWith('log.sqlite')) rmSync(join(platform.dataDir, name));
  const lacks = refusal(/lacks the event \S+, which was delivered to .*--accept-lost-history/);
  expect(await up(platform.dataDir)).toMatchObject(lacks);
  expect(await platform.cli(['import', backup])).toMatchObject({ code: 0 });
  expect(await up(platform.dataDir)).toMatchObject(lacks);
});

it('goes on once the loss is accepted, and does not announce again what is sent again', async () => {
  env.KULKUTIE_ACCEPT_LOST_HISTORY = 'true';
  // The log may lack erasures by age, which must then be done in the whole archive again.
  const erasedUntil = join(platform.dataDir, 'erased-until.json');
  writeFileSync(erasedUntil, `${Date.now()}`);
  await platform.start();
  expect(existsSync(erasedUntil)).toBe(false);
  env.KULKUTIE_ACCEPT_LOST_HISTORY = '';
  await eventually(() =>
    expect(platform.up.output.stderr).toContain('going on with an event log that lacks'),
  );
  await platform.restart();
  await platform.send('routeset', route);
  await platform.send('routeset', routeToTrack(route, firstChange.data.plannedTrack, 2));
  const [first, back] = await changes(2);
  expect([first.id, back.data.change]).toEqual([firstChange.id, 'RESTORED']);
  expect(await platform.cli(['status'])).toMatchObject({ code: 0 });
});

it('refuses a log URL that names no store', async () => {
  expect(await up(join(scratch, 'foo'), '--log-url', 'foo://x')).toMatchObject(
    refusal(/--log-url .* must be/),
  );
});

it('refuses a half-done import, until the same import has finished it', async () => {
  const data = join(scratch, 'half');
  const importing = () => runCli(['import', backup, '--data', data]);
  const hindrance = (sql) => new Database(join(data, 'log.sqlite')).exec(sql).close();
  await (await openEventLog(`sqlite:${join(data, 'log.sqlite')}`)).close();
  hindrance("CREATE TRIGGER cut BEFORE INSERT ON events BEGIN SELECT RAISE(ABORT, 'cut short'); END");
  expect((await importing()).code).not.toBe(0);
  const unfinished = refusal(/the import of \S+backup.jsonl has not finished/);
  expect(await up(data)).toMatchObject(unfinished);
  for (const command of [['verify'], ['export', backup], ['audit', 'changes']])
    expect(await runCli([...command, '--data', data])).toMatchObject(unfinished);
  hindrance('DROP TRIGGER cut');
  expect(await importing()).toMatchObject({ code: 0 });
  await (await startPlatform({ dataDir: data, services: ['routing'] })).stop();
});

it('remembers its access file, log and retention, and sees a cut end with no seal given', async () => {
  const [data, access, log] = ['kept', 'access/access.json', 'elsewhere.sqlite'].map((name) =>
    join(scratch, name),
  );
  expect(await runCli(['access', 'init', '--access', access])).toMatchObject({ code: 0 });
  const args = ['--access', access, '--log-url', `sqlite:${log}`, '--retention-hours', '720'];
  const env = { KULKUTIE_NATS_CREDS: join(scratch, 'access', 'platform.nk') };
  const kept = await startPlatform({ dataDir: data, services: ['validation', 'routing'], args, env });
  try {
    args.length = 0;
    await kept.restart();
    const { config } = await (await jetstreamManager(kept.nc)).streams.info('KULKUTIE_OUT_miku');
    expect(config.max_age).toBe(720 * 3600e9);
    expect(await runCli(['status', '--data', data])).toMatchObject({ code: 2 });
    const newest = join(data, 'newest-event.json');
    await waitFor(() => existsSync(newest) && readFileSync(newest, 'utf8').includes('"access"'));
  } finally {
    await kept.stop();
  }
  const [whole, restored] = [join(scratch, 'whole.jsonl'), join(scratch, 'restored')];
  expect(await runCli(['export', whole, '--log-url', `sqlite:${log}`], { cwd: scratch })).toMatchObject({
    code: 0,
  });
  new Database(log).exec('DELETE FROM events WHERE position > 1').close();
  expect(await runCli(['verify', '--data', data])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('the end was cut off'),
  });
  await runCli(['import', whole, '--data', restored]);
  expect(await up(restored)).toMatchObject(
    refusal(/has been under access control; give --access FILE, or --open/),
  );
});
