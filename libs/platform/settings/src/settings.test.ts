import { readFileSync } from 'node:fs';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { isLoopback, localUrl, withoutSecrets } from './addresses';
import { packageFile } from './package-root';
import { recordRunningPlatform } from './running-platform';
import { flagOf, natsUrlOf, readSettings, SETTINGS } from './settings';

it('reads variables, and takes an empty one as unset', () => {
  const env = { KULKUTIE_HTTP_PORT: '', KULKUTIE_CLIENT_SYSTEMS: ' A, B,', KULKUTIE_NATS_SYNC: 'FALSE' };
  expect(readSettings(env)).toMatchObject({ httpPort: 8080, clientSystems: ['A', 'B'], natsSync: false });
});

it.each([
  ['KULKUTIE_INPUT_MEGABYTES', '3', '--input-megabytes', 'a whole number from 4 to 1000000'],
  ['KULKUTIE_HTTP_PORT', '80a', '--http-port', 'a whole number from 0 to 65535'],
  ['KULKUTIE_DEMO', 'maybe', '--demo', 'one of true, false, 1, 0'],
])('refuses %s=%s, and says what is right', (variable, value, flag, expected) => {
  expect(() => readSettings({ [variable]: value })).toThrow(
    `${flag} (${variable}) is "${value}"; it must be ${expected}`,
  );
});

it('has every setting and its default in docs/reference/settings.md, and no other', () => {
  const page = readFileSync(packageFile('docs', 'reference', 'settings.md'), 'utf8');
  const rows = [...page.matchAll(/^\| `(--[a-z-]+)` +\| (?:`([^`]+)` +\|)?/gm)];
  const settings = Object.entries<{ help: string; fallback?: string }>(SETTINGS);
  expect(rows.map((row) => row.slice(1)).sort()).toEqual(
    settings.map(([name, { fallback }]) => [flagOf(name), fallback]).sort(),
  );
});

it('finds NATS by its URL, its port or the running platform, in that order', () => {
  const data = tempFolder();
  const urlWith = (env = {}) => natsUrlOf(readSettings({ KULKUTIE_DATA: data, ...env }));
  expect(urlWith).toThrow(`no platform is running in ${data}`);
  const natsUrl = 'nats://127.0.0.1:1';
  recordRunningPlatform(data, { pid: process.pid, natsUrl, httpUrl: '', services: [], children: {} });
  expect(urlWith()).toBe(natsUrl);
  expect(urlWith({ KULKUTIE_NATS_PORT: '2' })).toBe('nats://127.0.0.1:2');
  expect(urlWith({ KULKUTIE_NATS_PORT: '2', KULKUTIE_NATS_URL: 'nats://n:3' })).toBe('nats://n:3');
  removeFolder(data);
});

it('tells loopback from every other address', () => {
  const loopback = ['127.0.0.1', '127.8.0.1', '::1', 'LocalHost'];
  const others = ['0.0.0.0', '::', '0', '192.0.2.1', '127.0.0.1.example.org'];
  expect([...loopback, ...others].filter(isLoopback)).toEqual(loopback);
});

it('gives the URL by which this machine reaches a listener', () => {
  expect(localUrl('http', '0.0.0.0', 1)).toBe('http://127.0.0.1:1');
  expect(localUrl('nats', '::1', 1)).toBe('nats://[::1]:1');
});

it.each([
  ['at nats://user:p@ss,word@a:1,tls://token@b:2 now', 'at nats://a:1,tls://b:2 now'],
  ['esdb://admin:secret@a:2113,b:2113?tls=true', 'esdb://a:2113,b:2113?tls=true'],
  ['user:secret@a:1,user:secret@b:2', 'b:2'],
  ['nats://a:1', 'nats://a:1'],
])('leaves the secrets out of %s', (text, shown) => {
  expect(withoutSecrets(text)).toBe(shown);
});
