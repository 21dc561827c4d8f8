import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { LogMark, recalled, remember, requireLastFlags } from './folder-memory';
import { logUrlOf, readSettings } from './settings';

let data;
beforeEach(() => (data = tempFolder()));
afterEach(() => removeFolder(data));

function settingsWith(more = {}) {
  const env = { KULKUTIE_DATA: data, ...more };
  return readSettings(recalled(env, readSettings(env)));
}
const startWith = (more) => remember(settingsWith(more));

it('keeps what was given until something else is, and is open only while asked', () => {
  const kept = { access: '/etc/access.json', logUrl: 'sqlite:/srv/log.sqlite', retentionHours: 720 };
  startWith({ KULKUTIE_ACCESS: kept.access, KULKUTIE_LOG_URL: kept.logUrl, KULKUTIE_RETENTION_HOURS: '720' });
  startWith({ KULKUTIE_RETENTION_HOURS: '' });
  expect(settingsWith()).toMatchObject(kept);
  expect(settingsWith({ KULKUTIE_OPEN: '1' }).access).toBeUndefined();
  startWith({ KULKUTIE_OPEN: '1', KULKUTIE_RETENTION_HOURS: '24' });
  expect(settingsWith()).toMatchObject({ ...kept, retentionHours: 24 });
});

it("lets a copy of the folder work on its own files, and not on the original's", () => {
  startWith({
    KULKUTIE_ACCESS: join(data, 'a.json'),
    KULKUTIE_LOG_URL: `sqlite:${join(data, 'new.sqlite')}`,
  });
  const copy = tempFolder();
  cpSync(data, copy, { recursive: true });
  expect(settingsWith({ KULKUTIE_DATA: copy })).toMatchObject({
    access: join(copy, 'a.json'),
    logUrl: `sqlite:${join(copy, 'new.sqlite')}`,
  });
  removeFolder(copy);
});

it.each([
  ['postgres://k:secret@a:5432,b/log?sslmode=require', 'postgres://k:***@a:5432,b/log?sslmode=require'],
  ['postgres://a:5432/log?password=x@secret&user=k', 'postgres://a:5432/log?password=***&user=k'],
  ['postgres://k@server:secret@a/log', 'postgres://k@server:***@a/log'],
  ['esdb://admin:x@secret/secret@a:2113', 'esdb://admin:***@a:2113'],
])('keeps no password of %s, and asks for it', (url, shown) => {
  startWith({ KULKUTIE_LOG_URL: url });
  expect(readFileSync(join(data, 'folder.json'), 'utf8')).not.toContain('secret');
  expect(() => logUrlOf(settingsWith())).toThrow(
    `is ${shown}, and the folder keeps no password; set KULKUTIE_LOG_URL`,
  );
  expect(logUrlOf(settingsWith({ KULKUTIE_LOG_URL: url }))).toBe(url);
});

it('uses a URL that has no password as it is', () => {
  startWith({ KULKUTIE_LOG_URL: 'postgres://k@a:5432/log' });
  expect(logUrlOf(settingsWith())).toBe('postgres://k@a:5432/log');
});

it('has marks for its own log alone, under any login', () => {
  const markOf = (url) => new LogMark(settingsWith({ KULKUTIE_LOG_URL: url }), 'seal');
  startWith({ KULKUTIE_LOG_URL: 'postgres://k:1@a/log' });
  markOf('postgres://k:1@a/log').set(1);
  markOf('postgres://k:1@a/other').set(2);
  expect(['postgres://backup:2@a/log', 'postgres://k:1@a/other'].map((url) => markOf(url).value)).toEqual([
    1,
    undefined,
  ]);
});

it('refuses an up that lacks a feed, a bridge or the NATS of the last one, until told to do without', () => {
  const up = (more = {}) => {
    requireLastFlags(more, settingsWith(more))();
    startWith(more);
  };
  up({
    KULKUTIE_BRIDGES: '/b.yaml',
    KULKUTIE_DIGITRAFFIC: 'http://mock',
    KULKUTIE_NATS_URL: 'nats://secret@a,nats://u:secret@b',
  });
  expect(readFileSync(join(data, 'folder.json'), 'utf8')).not.toContain('secret');
  expect(up).toThrow(
    /had --nats-url \S+ --bridges \/b.yaml --digitraffic http:\/\/mock; .* --without nats-url,bridges,digitraffic$/,
  );
  expect(() => up({ KULKUTIE_WITHOUT: 'nats-url,digitraffic' })).toThrow(/--without bridges$/);
  up({ KULKUTIE_WITHOUT: 'nats-url,bridges', KULKUTIE_DIGITRAFFIC: 'false' });
  expect(up).not.toThrow();
});

it('does not take a broken memory for none', () => {
  writeFileSync(join(data, 'folder.json'), '{"access": ');
  expect(settingsWith).toThrow(/folder.json cannot be read/);
});
