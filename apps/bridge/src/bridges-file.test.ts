import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { loadBridges, parseBridges } from './bridges-file';

const SECRET = `whsec_${Buffer.alloc(32, 7).toString('base64')}`;
const file = (...lines) => ['bridges:', '  one:', ...lines.map((line) => `    ${line}`)].join('\n');

it('reads a file as Windows saves it, with secrets from the environment and from a URL', () => {
  const text =
    `\uFEFF${file('destination: miku', 'webhook: https://u:p%40ss@example.test/in', 'secret: ${KEY}')}
  two: { destination: all, mqtt: 'mqtts://example.test', prefix: rail, from: now, freeText: true }`.replaceAll(
      '\n',
      '\r\n',
    );
  const { bridges, faults } = parseBridges(text, { KEY: SECRET });
  expect(faults).toEqual([]);
  expect(bridges).toMatchObject([
    {
      kind: 'webhook',
      secret: SECRET,
      freeText: false,
      from: 'state',
      login: { username: 'u', password: 'p@ss' },
    },
    { kind: 'mqtt', prefix: 'rail/', from: 'now', freeText: true, login: undefined },
  ]);
  expect(bridges[0].url.href).toBe('https://example.test/in');
});

it.each([
  ['ISO-8859-1', (text) => Buffer.from(text, 'latin1')],
  ['UTF-16 with no byte order mark', (text) => Buffer.from(text, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
])('reads a password in %s', (_, encode) => {
  const folder = tempFolder();
  const path = join(folder, 'bridges.yaml');
  writeFileSync(path, encode(file('destination: all', 'mqtt: mqtts://h', 'username: u', 'password: pässi')));
  expect(loadBridges(path, {})).toMatchObject([{ login: { password: 'pässi' } }]);
  removeFolder(folder);
});

it.each([
  [['mqtt: mqtt://u:p@h'], /password of the bridge one.*use mqtts:/],
  [['mqtt: ws://h', 'freeText: true'], /free text of the bridge one.*use wss:/],
  [['webhook: http://h/in', `secret: ${SECRET}`], /URL of the bridge one.*use https:/],
  [['mqtt: mqtt://h'], undefined],
  [['mqtt: mqtt://u:p@[::1]'], undefined],
])('with %j, sends no secret beyond loopback without TLS, unless it is allowed', (lines, refusal) => {
  const folder = tempFolder();
  const path = join(folder, 'bridges.yaml');
  writeFileSync(path, file('destination: all', ...lines));
  if (refusal) expect(() => loadBridges(path, {})).toThrow(refusal);
  expect(loadBridges(path, {}, { plainNetwork: Boolean(refusal) })).toHaveLength(1);
  removeFolder(folder);
});

it.each([
  ['', 'line 1: the file must have the key "bridges"'],
  [file('destination: miku'), 'line 2: bridges.one must have either "mqtt" or "webhook"'],
  [file('mqtt: mqtt://h'), 'line 2: bridges.one must have the key "destination"'],
  [file('destination: miku', 'mqtt: http://u:hunter2@h'), 'line 4: bridges.one.mqtt must be a URL'],
  [file('destination: miku', 'webhook: http://h'), 'line 2: bridges.one must have a "secret"'],
  [
    file('destination: miku', 'webhook: http://h', 'secret: hunter2'),
    'line 5: bridges.one.secret must be whsec_',
  ],
  [file('destination: miku', 'webhook: http://h', 'secret: ${KEY}'), 'variable KEY, which is not set'],
  [
    file('destination: miku', 'mqtt: mqtt://h', 'pasword: hunter2'),
    'line 5: bridges.one.pasword is not a known',
  ],
  [
    file('destination: miku', 'mqtt: mqtt://h', 'freeText: no'),
    'line 5: bridges.one.freeText must be true or false',
  ],
  [
    file('destination: miku', 'mqtt: mqtt://h', 'format: xml'),
    'line 5: bridges.one.format does not go with "mqtt"',
  ],
  [file('destination: miku', 'mqtt: mqtt://h', 'prefix: a/#'), 'line 5: bridges.one.prefix must be a topic'],
  [file('destination: miku', 'mqtt: mqtt://h', 'password: !hunter2'), 'line 5: the file is not valid YAML'],
  [file('{ destination: miku, mqtt: "mqtt://h", password:hunter2 }'), 'bridges.one.password is not a known'],
])('refuses %j with the line and the cause, and no secret', (text, fault) => {
  const { faults } = parseBridges(text, {});
  expect(faults).toEqual([expect.stringContaining(fault)]);
  expect(faults.join()).not.toContain('hunter2');
});
