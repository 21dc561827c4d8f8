import { spawn } from 'node:child_process';

const KILL_AT_END_OF_INPUT = 'while read -r line; do pids=$line; done; [ -z "$pids" ] || kill -9 $pids';

export interface OrphanGuard {
  watch(pids: readonly number[]): void;
}

/**
 * Kills the children if this process is itself killed, so that they hold no port and no lock. A shell does
 * it when its input ends, which works on frozen children too. Windows ends children with their parent.
 */
export function startOrphanGuard(): OrphanGuard {
  if (process.platform === 'win32') return { watch: () => undefined };
  const guard = spawn('/bin/sh', ['-c', KILL_AT_END_OF_INPUT, 'kulkutie-orphan-guard'], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  // The platform is worth more than its guard, so it goes on without one.
  guard.on('error', () => undefined).unref();
  guard.stdin.on('error', () => undefined);
  return { watch: (pids) => void guard.stdin.write(`${pids.join(' ')}\n`) };
}
