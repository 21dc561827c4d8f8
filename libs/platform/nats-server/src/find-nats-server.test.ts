import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { unpackDebianNats, unpackDebianPackages } from './debian-package';
import { findNatsServer, type Source } from './find-nats-server';
import { SYSTEM, unpackRelease } from './makers-release';

let root: string;
let cache: string;
beforeEach(() => mkdirSync((cache = join((root = tempFolder()), 'cache'))));
afterEach(() => removeFolder(root));

function script(path: string, text: string) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  return path;
}

const serverIn = (folder: string, version: string) =>
  script(join(folder, 'nats-server'), `echo "nats-server: v${version}"`);
const giving = (version: string): Source => ({
  name: version,
  unpack: async (folder) => serverIn(folder, version),
});
const failing: Source = { name: 'the package', unpack: () => Promise.reject(new Error('no such package')) };

describe('the search', () => {
  it('takes the named program, or says why not', async () => {
    const named = serverIn(join(root, 'named'), '2.100.0');
    expect(await findNatsServer({ named })).toEqual({ path: named, version: '2.100.0' });
    await expect(findNatsServer({ named: serverIn(root, '2.13.9') })).rejects.toThrow(
      /nats-server 2.13.9, and 2.14 is the oldest.*Upgrade it/,
    );
  });

  it('takes one on the machine before any is fetched, and passes over one that is too old', async () => {
    const folders = ['2.13.9', '2.14.0'].map((version) => dirname(serverIn(join(root, version), version)));
    expect((await findNatsServer({ folders, cache, sources: [giving('2.15.1')] })).version).toBe('2.14.0');
    expect(readdirSync(cache)).toEqual([]);
  });

  it('fetches from the first source that works, and only once', async () => {
    const sources = [failing, giving('2.9.10'), giving('2.15.1'), giving('2.15.2')];
    const found = { path: join(cache, 'nats-server'), version: '2.15.1' };
    expect(await findNatsServer({ folders: [], cache, sources })).toEqual(found);
    expect(await findNatsServer({ folders: [], cache, sources: [] })).toEqual(found);
    expect(readdirSync(cache)).toEqual(['nats-server']);
  });

  it('says what failed and what to install', async () => {
    await expect(findNatsServer({ folders: [], cache, sources: [failing] })).rejects.toThrow(
      /the package: no such package\nInstall nats-server 2.14 or later.*KULKUTIE_NATS_URL/s,
    );
  });
});

describe("Debian's packages, from a stand-in for apt", () => {
  const { PATH } = process.env;
  afterEach(() => void (process.env.PATH = PATH));

  function aptThat(cases: string) {
    const source = serverIn(join(root, 'source'), '2.15.1');
    script(join(root, 'bin', 'apt-get'), `case "$*" in\n${cases}\n*) exit 100 ;;\nesac`);
    script(join(root, 'bin', 'dpkg-deb'), `mkdir -p "$3/usr/sbin" && cp "${source}" "$3/usr/sbin"`);
    process.env.PATH = join(root, 'bin') + delimiter + PATH;
  }
  const sources = [{ name: 'apt', unpack: unpackDebianNats }];

  it("come with lists of their own when the system's are missing", async () => {
    aptThat(`*Dir::State::Lists=*update) touch ../../lists/fresh ;;
      *Dir::State::Lists=*--download-only*tool) [ -f ../../lists/fresh ] && touch tool.deb ;;`);
    expect(readdirSync(await unpackDebianPackages(cache, 'tool'))).toEqual(['usr']);
  });

  it("give nats-server from a newer suite of the machine's own mirror", async () => {
    aptThat(`*indextargets*) printf 'http://mirror.test/debian-security/\\nhttp://mirror.test/debian/\\n' ;;
      *SourceList=*update) grep -q 'signed-by=.* http://mirror.test/debian/ forky main' ../../suite.list ;;
      *SourceList=*download\\ nats-server) touch nats-server.deb ;;`);
    expect((await findNatsServer({ folders: [], cache, sources })).version).toBe('2.15.1');
  });

  it('give none where apt has no Debian mirror, and say so', async () => {
    aptThat(`*indextargets*) echo http://mirror.test/ubuntu/ ;;`);
    await expect(findNatsServer({ folders: [], cache, sources })).rejects.toThrow('no Debian mirror');
  });
});

describe("the makers' release, from a local server", () => {
  const name = `nats-server-v2.14.5-${SYSTEM}`;
  const files = new Map<string, Buffer | string>();
  const server = createServer((request, response) => {
    const file = files.get(request.url ?? '');
    response.writeHead(file ? 200 : 404, { connection: 'close' }).end(file);
  });
  let checksum: string;

  beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => void server.close());
  beforeEach(() => {
    serverIn(join(root, name), '2.14.5');
    const archive = execFileSync('tar', ['-czf', '-', name], { cwd: root });
    checksum = createHash('sha256').update(archive).digest('hex');
    files.set(`/${name}.tar.gz`, archive);
    files.set('/SHA256SUMS', `${'0'.repeat(64)}  other.zip\n${checksum}  ${name}.tar.gz\n`);
  });

  function fetchWith(pinned: Record<string, string>) {
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const unpack = (folder: string) => unpackRelease(folder, { url, version: 'v2.14.5', pinned });
    return findNatsServer({ folders: [], cache, sources: [{ name: 'the release', unpack }] });
  }

  it('is taken when it has the pinned checksum', async () => {
    files.delete('/SHA256SUMS');
    expect((await fetchWith({ [SYSTEM]: checksum })).version).toBe('2.14.5');
  });

  it('is taken by the published checksum where none is pinned', async () => {
    expect((await fetchWith({})).version).toBe('2.14.5');
  });

  it('is refused when it differs from the pinned checksum, whatever is published', async () => {
    await expect(fetchWith({ [SYSTEM]: 'f'.repeat(64) })).rejects.toThrow(`has the checksum ${checksum}`);
    expect(readdirSync(cache)).toEqual([]);
  });

  it('is refused when it differs from the published checksum', async () => {
    files.set(`/${name}.tar.gz`, 'cut short');
    await expect(fetchWith({})).rejects.toThrow(`should have ${checksum}`);
  });

  it('says so when it is not there', async () => {
    files.delete(`/${name}.tar.gz`);
    await expect(fetchWith({})).rejects.toThrow('answered 404');
  });
});
