import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** On Debian and its relatives. apt checks the package against the distribution's signed lists. */
export async function unpackDebianPackage(folder: string): Promise<string> {
  const run = (program: string, ...args: string[]): Promise<unknown> =>
    promisify(execFile)(program, args, { cwd: folder, env: process.env, timeout: 180_000 });

  await run('apt-get', 'download', 'nats-server').catch(async (error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') throw new Error('this system has no apt-get');
    // The system's package lists are missing or old, and only root may renew them.
    mkdirSync(join(folder, 'lists', 'partial'), { recursive: true });
    mkdirSync(join(folder, 'cache', 'archives', 'partial'), { recursive: true });
    const own = ['-o', `Dir::State::Lists=${folder}/lists`, '-o', `Dir::Cache=${folder}/cache`];
    // One broken source fails the update, and leaves the others' lists good.
    await run('apt-get', ...own, '-o', 'Acquire::Languages=none', 'update').catch(() => undefined);
    await run('apt-get', ...own, 'download', 'nats-server');
  });

  const archive = readdirSync(folder).find((name) => name.endsWith('.deb'));
  if (archive === undefined) throw new Error('apt-get downloaded nothing');
  await run('dpkg-deb', '--extract', archive, 'root');
  const program = ['sbin', 'bin'].map((bin) => join(folder, 'root/usr', bin, 'nats-server')).find(existsSync);
  if (program === undefined) throw new Error(`${archive} holds no nats-server`);
  return program;
}
