import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** The first suite with a nats-server that is new enough. Its program runs on Debian 12 as it is. */
const NATS_SUITE = 'forky';
const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';
const listsIn = (folder: string): string[] => [
  '-o',
  'Acquire::Languages=none',
  '-o',
  `Dir::State::Lists=${folder}/lists`,
];

type Run = (...args: string[]) => Promise<{ stdout: string }>;

/** apt-get that writes only in the folder, and so needs no root. */
function aptIn(folder: string): Run {
  for (const each of ['cache/archives', 'lists'])
    mkdirSync(join(folder, each, 'partial'), { recursive: true });
  const own = ['-o', `Dir::Cache=${folder}/cache`, '-o', 'Debug::NoLocking=1'];
  return (...args) =>
    promisify(execFile)('apt-get', [...own, ...args], {
      cwd: join(folder, 'cache/archives'),
      env: process.env,
      timeout: 180_000,
    }).catch((error: NodeJS.ErrnoException) => {
      throw error.code === 'ENOENT' ? new Error('this system has no apt-get') : error;
    });
}

async function extractDownloads(folder: string): Promise<string> {
  const [archives, root] = [join(folder, 'cache/archives'), join(folder, 'root')];
  // The C library must stay the one that goes with the system's loader.
  const files = readdirSync(archives).filter((file) => /^(?!libc6_).*\.deb$/.test(file));
  if (files.length === 0) throw new Error('apt-get downloaded nothing');
  for (const file of files) {
    await promisify(execFile)('dpkg-deb', ['--extract', join(archives, file), root], { env: process.env });
  }
  return root;
}

/**
 * Unpacks a package, with those that it needs and this machine lacks, and returns the root of their files.
 * On Debian and its relatives. apt checks them against the distribution's signed lists.
 */
export async function unpackDebianPackages(folder: string, name: string): Promise<string> {
  const apt = aptIn(folder);
  const download = ['install', '--download-only', '--reinstall', '--no-install-recommends', '--yes', name];
  await apt(...download).catch(async () => {
    // The system's package lists are missing or old, and only root may renew them.
    // One broken source fails the update, and leaves the others' lists good.
    await apt(...listsIn(folder), 'update').catch(() => undefined);
    await apt(...listsIn(folder), ...download);
  });
  return extractDownloads(folder);
}

/** From the mirror that this machine uses, checked against Debian's keys. */
export async function unpackDebianNats(folder: string): Promise<string> {
  const apt = aptIn(folder);
  const { stdout } = await apt('indextargets', '--no-release-info', '--format', '$(REPO_URI)');
  const mirror = stdout.split('\n').find((uri) => /\/debian(\.list)?\/?$/.test(uri));
  if (mirror === undefined) throw new Error("apt's settings name no Debian mirror");
  writeFileSync(join(folder, 'suite.list'), `deb [signed-by=${KEYRING}] ${mirror} ${NATS_SUITE} main\n`);
  const suite = [
    ...listsIn(folder),
    '-o',
    `Dir::Etc::SourceList=${folder}/suite.list`,
    '-o',
    'Dir::Etc::SourceParts=-',
  ];
  await apt(...suite, 'update');
  await apt(...suite, 'download', 'nats-server');
  const root = await extractDownloads(folder);
  const program = ['sbin', 'bin'].map((bin) => join(root, 'usr', bin, 'nats-server')).find(existsSync);
  if (program === undefined) throw new Error('the package holds no nats-server');
  return program;
}
