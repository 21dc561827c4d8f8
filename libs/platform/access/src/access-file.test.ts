import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSettings } from '@kulkutie/settings';
import { removeFolder, tempFolder, waitFor } from '@kulkutie/test-basics';
import type { Access } from './access';
import { AccessFile, readAccessFile, requireAccessBeyondLoopback } from './access-file';
import { changeAccess, upgradeAccessFile } from './access-folder';
import { authenticatorOf } from './credentials';
import { newKeyPair } from './keys';
import { checkAccess } from './parse-access';
import { EVERY_RIGHT, sendingRights } from './sending-rights';
import { expiryNotes, expiryOf, hashOfToken, hasRole, holderOf, newToken } from './tokens';

const token = newToken();
const esko = { name: 'esko', publicKey: newKeyPair().publicKey, clientSystems: ['ESKO', 'TÄIKÄ'] };
const reader = { name: 'desk', sha256: hashOfToken(token), roles: ['reader'] } as const;
const access: Access = {
  version: 2,
  platformKey: newKeyPair().publicKey,
  adapters: [esko],
  subscribers: [],
  tokens: [reader],
};

let folder: string;
let file: string;
beforeEach(() => void (file = join((folder = tempFolder()), 'access.json')));
afterEach(() => removeFolder(folder));

describe('the access file', () => {
  it.each([
    [{ version: 3 }, 'version must be 2'],
    [{ tokens: undefined }, 'tokens is missing'],
    [{ adapters: [{ ...esko, name: 'esko.>' }] }, 'adapters[0].name must be'],
    [{ adapters: [{ ...esko, clientSystem: 'X' }] }, 'adapters[0].clientSystem is not known'],
    [{ adapters: [{ ...esko, clientSystems: [] }] }, 'clientSystems must be a list of one or more'],
    [{ adapters: [{ ...esko, publicKey: newKeyPair().seed }] }, /^adapters\[0].publicKey must .* with U$/],
    [{ adapters: [esko, esko] }, 'already an adapter named esko'],
    [{ platformKey: esko.publicKey }, 'already a user with the key'],
    [{ subscribers: [{ name: 's', publicKey: esko.publicKey, destination: '*' }] }, 'destination must be'],
    [{ tokens: [{ ...reader, roles: ['root'] }] }, 'tokens[0].roles[0] must be one of'],
  ])('refuses fault %# by its path', (fault, message) => {
    expect(() => checkAccess({ ...access, ...fault })).toThrow(message);
  });

  it.each(['utf8', 'utf16le', 'latin1'] as const)('reads the same when saved as %s', (encoding) => {
    const text = JSON.stringify(access, undefined, 2).replaceAll('\n', '\r\n');
    writeFileSync(file, encoding === 'latin1' ? text : `\uFEFF${text}`, encoding);
    expect(readAccessFile(file)).toEqual(access);
  });

  it('does not quote a secret that was named by mistake', () => {
    writeFileSync(file, token);
    expect(() => readAccessFile(file)).toThrow(/cannot be used: it is not JSON$/);
  });

  it('follows a change, and keeps the last good content through a faulty one', async () => {
    writeFileSync(file, JSON.stringify(access));
    const problems: string[] = [];
    const followed = new AccessFile(file, (problem) => problems.push(problem));
    writeFileSync(file, '{');
    await waitFor(() => followed.current && problems.length);
    expect(followed.current).toEqual(access);
    writeFileSync(file, JSON.stringify({ ...access, tokens: [] }));
    await waitFor(() => followed.current.tokens.length === 0);
    expect(problems).toEqual([expect.stringContaining('the earlier content stays in force')]);
  });

  it('is written with the NATS accounts, and a key that only its owner can read', () => {
    const key = { file: join(folder, 'platform.nk'), seed: newKeyPair().seed };
    changeAccess(file, () => ({ access, key }));
    expect(readAccessFile(file)).toEqual(access);
    expect(readFileSync(join(folder, 'nats-accounts.conf'), 'utf8')).toContain(esko.publicKey);
    expect(statSync(key.file).mode & 0o777).toBe(0o600);
  });

  it('is left alone by a faulty change', () => {
    const key = { file: join(folder, 'platform.nk'), seed: newKeyPair().seed };
    expect(() => changeAccess(file, () => ({ access: { ...access, platformKey: '' }, key }))).toThrow();
    expect(readdirSync(folder)).toEqual([]);
  });

  it('takes one change at a time', () => {
    expect(() => changeAccess(file, () => changeAccess(file, () => ({ access })))).toThrow('another command');
    expect(existsSync(`${file}.lock`)).toBe(false);
  });
});

describe('rights', () => {
  const mipro = { name: 'mipro', publicKey: newKeyPair().publicKey };
  const onCall = { ...reader, name: 'mipro', roles: ['operator'] } as const;
  const own = { isOperator: false, kinds: ['routeset'], clientSystems: ['mipro'] };

  it('follow the secret that was used, and not the name', () => {
    const both = { ...access, adapters: [mipro], tokens: [onCall] };
    expect(sendingRights(both, 'mipro', 'adapter')).toEqual(own);
    expect(sendingRights(both, 'mipro', 'token')).toEqual(EVERY_RIGHT);
    expect(sendingRights(both, 'mipro', 'platform')).toEqual(EVERY_RIGHT);
    expect(sendingRights(both, 'mipro')).toEqual(own);
  });

  it('do not grow when their holder is removed, by the command or by hand', () => {
    const removed: Access = { ...access, removed: [{ was: 'adapter', name: 'mipro' }] };
    expect(sendingRights(removed, 'mipro', 'adapter')).toEqual(own);
    expect(sendingRights(removed, 'mipro')).toEqual(own);
    expect(sendingRights(access, 'mipro', 'adapter')).toEqual({ isOperator: false, kinds: [] });
  });

  it('are written out, once, in a file of version 1', () => {
    const namesake = { ...reader, name: 'esko', roles: ['sender'], kinds: ['timetable'] };
    writeFileSync(
      file,
      JSON.stringify({ ...access, version: 1, adapters: [esko, mipro], tokens: [namesake] }),
    );
    const said: string[] = [];
    for (let round = 0; round < 2; round++) upgradeAccessFile(file, (news) => said.push(news));
    const limited = { clientSystems: esko.clientSystems, kinds: ['timetable'] };
    expect(JSON.parse(readFileSync(file, 'utf8'))).toMatchObject({
      version: 2,
      adapters: [limited, { clientSystems: 'any', kinds: 'all' }],
      tokens: [limited],
    });
    expect(said).toHaveLength(1);
  });
});

it('knows a token by its hash, and never takes the hash for it', () => {
  expect(holderOf(access.tokens, hashOfToken(token)).name).toBe(reader.name);
  for (const other of ['', reader.sha256, newToken()])
    expect(holderOf(access.tokens, hashOfToken(other))).toBeUndefined();
});

it('lets a token that reads free text expire, and tells of it two weeks ahead', () => {
  const days = (...given) => Math.round((Date.parse(expiryOf(...given)) - Date.now()) / 86_400_000);
  expect([days(['operator']), days(['sender', 'reader']), days(['screen'], 7)]).toEqual([90, 90, 7]);
  expect([expiryOf(['screen', 'sender']), expiryOf(['operator'], 'never')]).toEqual([undefined, undefined]);
  const tokens = [reader, { name: 'maija', expires: '2027-01-20T00:00:00Z' }];
  const notesOn = (day) => expiryNotes(tokens, Date.parse(`2027-01-${day}`));
  expect(['05', '07', '21'].map(notesOn)).toEqual([
    [],
    [expect.stringContaining('maija expires at 2027-01-20')],
    [expect.stringContaining('maija expired at')],
  ]);
});

it('gives an operator every role, and others only their own', () => {
  expect(hasRole({ roles: ['operator'] }, 'sender')).toBe(true);
  expect(hasRole(reader, 'reader')).toBe(true);
  expect(hasRole(reader, 'sender')).toBe(false);
});

it('refuses to listen beyond loopback with no access file', () => {
  const listening = (env: NodeJS.ProcessEnv) => () => requireAccessBeyondLoopback(readSettings(env));
  expect(listening({ KULKUTIE_HOST: '0.0.0.0' })).toThrow('kulkutie access init');
  expect(listening({ KULKUTIE_HOST: '0.0.0.0', KULKUTIE_ACCESS: file })).not.toThrow();
  expect(listening({})).not.toThrow();
});

describe('a credentials file', () => {
  const { seed, publicKey } = newKeyPair();

  it('may be a key, as any editor saves it', () => {
    writeFileSync(file, `\uFEFF${seed}\r\n`, 'utf16le');
    expect(authenticatorOf(file)('nonce')).toMatchObject({ nkey: publicKey });
  });

  it('may be a .creds file', () => {
    const block = (name: string, text: string) =>
      `-----BEGIN ${name}-----\r\n${text}\r\n------END ${name}------`;
    writeFileSync(file, `${block('NATS USER JWT', 'e.y.j')}\r\n\r\n${block('USER NKEY SEED', seed)}`);
    expect(authenticatorOf(file)('nonce')).toMatchObject({ jwt: 'e.y.j', nkey: publicKey });
  });

  it('is read again at each login', () => {
    writeFileSync(file, newKeyPair().seed);
    const authenticator = authenticatorOf(file);
    writeFileSync(file, seed);
    expect(authenticator('nonce')).toMatchObject({ nkey: publicKey });
  });

  it.each([publicKey, token, `SU${'A'.repeat(56)}`])('is refused unquoted if it is neither (%#)', (text) => {
    writeFileSync(file, text);
    expect(() => authenticatorOf(file)).toThrow(/holds no NATS user's key, which starts with SU$/);
  });
});
