import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

/**
 * Unpacks a package, with those that it needs and this machine lacks, and returns the root of their files.
 * On Debian and its relatives, with no root. apt checks them against the distribution's signed lists.
 */
export async function unpackDebianPackages(folder: string, name: string): Promise<string> {
  const run = (program: string, ...args: string[]): Promise<unknown> =>
    promisify(execFile)(program, args, { cwd: folder, env: process.env, timeout: 180_000 });
  const archives = join(folder, 'cache', 'archives');
  for (const each of [archives, join(folder, 'lists')]) mkdirSync(join(each, 'partial'), { recursive: true });
  const own = ['-o', `Dir::Cache=${folder}/cache`, '-o', 'Debug::NoLocking=1'];
  const download = ['install', '--download-only', '--reinstall', '--no-install-recommends', '--yes', name];

  await run('apt-get', ...own, ...download).catch(async (error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') throw new Error('this system has no apt-get');
    // The system's package lists are missing or old, and only root may renew them.
    own.push('-o', `Dir::State::Lists=${folder}/lists`);
    // One broken source fails the update, and leaves the others' lists good.
    await run('apt-get', ...own, '-o', 'Acquire::Languages=none', 'update').catch(() => undefined);
    await run('apt-get', ...own, ...download);
  });

  // The C library must stay the one that goes with the system's loader.
  const files = readdirSync(archives).filter((file) => /^(?!libc6_).*\.deb$/.test(file));
  if (files.length === 0) throw new Error('apt-get downloaded nothing');
  for (const file of files) await run('dpkg-deb', '--extract', join(archives, file), 'root');
  return join(folder, 'root');
}

export async function unpackDebianPackage(folder: string): Promise<string> {
  const root = await unpackDebianPackages(folder, 'nats-server');
  const program = ['sbin', 'bin'].map((bin) => join(root, 'usr', bin, 'nats-server')).find(existsSync);
  if (program === undefined) throw new Error('the package holds no nats-server');
  return program;
}
