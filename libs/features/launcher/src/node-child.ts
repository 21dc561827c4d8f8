import { type ChildProcess, spawn } from 'node:child_process';
import { writeFile } from 'node:fs';
import { constants, getPriority, setPriority } from 'node:os';
import { packageFile } from '@kulkutie/settings';

/** Out of reach of Ctrl-C, so that `up` can stop its children in order. */
export const DETACHED = process.platform !== 'win32';

/** No track change waits for these, so on a busy machine they let the others go first. */
const YIELDING = ['api', 'conflicts'];

/** V8 lets a heap grow with its limit, which by default suits a process that has the machine to itself. */
function heapFlags(entry: string): string[] {
  const flags = {
    '--max-semi-space-size': entry === 'validation' ? 8 : 4,
    '--max-old-space-size': entry === 'api' ? 1024 : 512,
    '--heap-growing-percent': 30,
  };
  return Object.entries(flags)
    .filter(([flag]) => !process.env.NODE_OPTIONS?.replaceAll('_', '-').includes(flag))
    .map(([flag, value]) => `${flag}=${value}`);
}

export function startNodeChild(entry: string, args: readonly string[], env: NodeJS.ProcessEnv): ChildProcess {
  // Seven processes' collector threads would only fight each other for the cores.
  const flags = [...heapFlags(entry), '--single-threaded-gc'];
  const child = spawn(process.execPath, [...flags, packageFile('dist', `${entry}.js`), ...args], {
    env: { MALLOC_ARENA_MAX: '2', ...env },
    stdio: ['ignore', 'inherit', 'inherit'],
    detached: DETACHED,
  });
  if (YIELDING.includes(entry)) lowerPriority(child, YIELDING.indexOf(entry));
  return child;
}

function lowerPriority({ pid }: ChildProcess, turn: number): void {
  if (pid === undefined) return;
  const priority = Math.min(getPriority() + 5, constants.priority.PRIORITY_LOW);
  // Linux may share time by session, and each child has its own. It takes ten such changes a second.
  if (process.platform === 'linux')
    setTimeout(() => writeFile(`/proc/${pid}/autogroup`, `${priority}`, () => undefined), turn * 200).unref();
  try {
    setPriority(pid, priority);
  } catch {
    // It has ended already, or the system does not allow it. It works at any priority.
  }
}
