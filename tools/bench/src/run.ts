import { fork } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { packageFile } from '@kulkutie/settings';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import type { Store } from './store';

export interface Step {
  readonly part: string;
  readonly store: Store;
  /** The share of the full traffic. */
  readonly scale: number;
  /** It is ended after so many seconds. */
  readonly limit?: number;
}

/** Runs a step in a process group of its own, so that its failure ends nothing else. Gives its Markdown rows. */
export async function runStep({ part, store, scale, limit }: Step): Promise<{ rows: string[]; ok: boolean }> {
  const title = `${part}, on ${store}, at ${scale} of the full size`;
  console.log(`\n== ${title}`);
  const start = performance.now();
  const folder = tempFolder();
  // PostgreSQL may run as another user.
  chmodSync(folder, 0o711);
  const args = ['step', part, store, String(scale)];
  const env = { ...process.env, TMPDIR: folder };
  const child = fork(packageFile('dist', 'tools', 'bench.js'), args, { detached: true, env });
  const rows = [`${title}:`, '', '| | Figure | Target |', '|---|---|---|'];
  child.on('message', (row: string) => rows.push(row));
  const signal = (name: NodeJS.Signals): boolean => {
    try {
      return process.kill(-(child.pid ?? NaN), name);
    } catch {
      return false;
    }
  };
  const end = (): boolean => signal('SIGINT') && signal('SIGCONT');
  const timer = limit === undefined ? undefined : setTimeout(end, limit * 1000);
  process.once('exit', end);
  const [code] = (await once(child, 'exit')) as [number | null];
  clearTimeout(timer);
  process.off('exit', end);
  if (end()) await sleep(2000);
  signal('SIGKILL');
  removeFolder(folder);
  const outcome = code === 0 ? 'done' : code === null ? 'STOPPED at its time limit' : 'FAILED';
  console.log(`== ${outcome}, after ${Math.round((performance.now() - start) / 1000)} s`);
  return { rows: code === 0 ? rows : [...rows, `| ${outcome} | | |`], ok: code === 0 };
}
