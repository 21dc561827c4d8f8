import { type ChildProcess, spawn } from 'node:child_process';
import { packageFile } from '@kulkutie/settings';

/** Out of reach of Ctrl-C, so that `up` can stop its children in order. */
export const DETACHED = process.platform !== 'win32';

/** V8 lets a heap grow with its limit, which by default suits a process that has the machine to itself. */
function heapFlags(entry: string): string[] {
  const flags = { '--max-semi-space-size': 8, '--max-old-space-size': entry === 'api' ? 1024 : 512 };
  return Object.entries(flags)
    .filter(([flag]) => !process.env.NODE_OPTIONS?.replaceAll('_', '-').includes(flag))
    .map(([flag, megabytes]) => `${flag}=${megabytes}`);
}

export function startNodeChild(entry: string, args: readonly string[], env: NodeJS.ProcessEnv): ChildProcess {
  return spawn(process.execPath, [...heapFlags(entry), packageFile('dist', `${entry}.js`), ...args], {
    env: { MALLOC_ARENA_MAX: '2', ...env },
    stdio: ['ignore', 'inherit', 'inherit'],
    detached: DETACHED,
  });
}
