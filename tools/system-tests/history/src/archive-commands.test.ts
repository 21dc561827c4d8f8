import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { openEventLog, seal } from '@kulkutie/event-log';
import { removeFolder, runCli, tempFolder } from '@kulkutie/testing';
import Database from 'better-sqlite3';

const cwd = tempFolder();
const run = (line: string) => runCli(line.split(' '), { cwd });
const copyWith = (name: string, sql: string) => {
  copyFileSync(join(cwd, 'a', 'log.sqlite'), join(cwd, name));
  new Database(join(cwd, name)).exec(sql).close();
  return `--log-url sqlite:${name}`;
};

beforeAll(async () => {
  const log = await openEventLog(`sqlite:${join(cwd, 'a', 'log.sqlite')}`);
  const events = ['x', 'y'].map((id) =>
    seal(id, undefined, { id, type: 'test', data: 'ä', meta: { time: '' } }),
  );
  await log.append(events.map((event) => ({ events: [event] })));
  await log.close();
});
afterAll(() => removeFolder(cwd));

it('finds a cut tail by the saved output of an earlier verify, even in UTF-16', async () => {
  const first = await run('verify --data a');
  expect(first).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^intact: 2 events\nseal: seal1-2-\w{64}\n$/),
  });
  writeFileSync(join(cwd, 'seal.txt'), `\ufeff${first.stdout}`, 'utf16le');
  const cut = await run(
    `verify --json --seal seal.txt ${copyWith('cut', 'DELETE FROM events WHERE position = 2')}`,
  );
  expect([cut.code, JSON.parse(cut.stdout)]).toMatchObject([1, { intact: false, damage: { code: 'seal' } }]);
});

it('calls a file that has lost its end damaged', async () => {
  writeFileSync(join(cwd, 'short'), readFileSync(join(cwd, 'a', 'log.sqlite')).subarray(0, 10_000));
  const { code, stdout } = await run('verify --json --log-url sqlite:short');
  expect([code, JSON.parse(stdout)]).toMatchObject([1, { intact: false, damage: { code: 'unreadable' } }]);
});

it('keeps a good backup when the log has since been damaged', async () => {
  expect(await run('export --data a backup.jsonl.gz')).toMatchObject({ code: 0 });
  const good = readFileSync(join(cwd, 'backup.jsonl.gz'));
  const damaged = await run(
    `export backup.jsonl.gz ${copyWith('changed', `UPDATE events SET hash = zeroblob(32)`)}`,
  );
  expect(damaged).toMatchObject({ code: 1, stdout: expect.stringContaining('event 1 (stream "x"') });
  expect(readFileSync(join(cwd, 'backup.jsonl.gz'))).toEqual(good);
  expect(readdirSync(cwd).filter((name) => name.startsWith('backup'))).toHaveLength(2);

  expect(await run('import --data b backup.jsonl.gz.damaged')).toMatchObject({ code: 1 });
  expect(existsSync(join(cwd, 'b'))).toBe(false);
  expect(await run('import --data b backup.jsonl.gz')).toMatchObject({ code: 0 });
});

it('goes on from a gzipped backup without reading it or the old events, and clears what a killed export left', async () => {
  const [left, busy] = [2 ** 22, process.pid].map((pid) =>
    join(cwd, `old.kulkutie-${hostname()}-${pid}.partial`),
  );
  for (const file of [left, busy]) writeFileSync(file, 'x');
  writeFileSync(join(cwd, 'blanked.gz'), readFileSync(join(cwd, 'backup.jsonl.gz')).fill(0, 10, 60));
  const log = copyWith('unread', 'DELETE FROM events WHERE position = 1');
  expect(await run(`export --after blanked.gz next.gz ${log}`)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('exported 0 events after the first 2'),
  });
  expect([existsSync(left), existsSync(busy)]).toEqual([false, true]);
  expect(await run('verify backup.jsonl.gz next.gz')).toMatchObject({ code: 0 });
});

it('knows the last seal by itself, until an import replaces the log', async () => {
  await run('export --data a whole.jsonl');
  await run('import --data d whole.jsonl');
  new Database(join(cwd, 'd', 'log.sqlite')).exec('DELETE FROM events WHERE position = 2').close();
  const cut = { code: 1, stdout: expect.stringMatching(/the end was cut off.*--accept-lost-history/) };
  expect(await run('verify --data d')).toMatchObject(cut);
  expect(await run('export --data d whole.jsonl')).toMatchObject(cut);
  await run('export short.jsonl --log-url sqlite:d/log.sqlite');
  rmSync(join(cwd, 'd', 'log.sqlite'));
  await run('import --data d short.jsonl');
  expect(await run('verify --data d')).toMatchObject({ code: 0 });
});

it.each([
  ['export --data d whole.jsonl', 'holds events that this log lacks, so it is not replaced'],
  ['verify --data nowhere', 'there is no event log at'],
  ['verify --data a --seal seal1-2-abc', 'it must be a seal as verify prints it'],
  ['export --data a a/log.sqlite', 'is not an earlier export, so it is not replaced'],
  ['archive old --data a --before 2126-03-03', 'it must be in the past'],
  ['import --data c nothing.jsonl', 'there is no file nothing.jsonl'],
])('refuses `%s`', async (line, message) => {
  expect(await run(line)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});
