import { spawn } from 'node:child_process';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];
const HAS_GROUPS = process.platform !== 'win32';

/** A failure whose message says all that the user needs. */
export class SetupError extends Error {}

/** Standard output is left to the command itself, as in `npm pack --json`. */
export const say = (line) => console.error(`kulkutie: ${line}`);

function signalGroup(child, signal) {
  try {
    process.kill(HAS_GROUPS ? -child.pid : child.pid, signal);
  } catch {
    // It has ended already.
  }
}

/**
 * Runs a program to its end, and gives its exit code. A signal to stop goes to its whole process group, as
 * npm passes none on to a compiler, and then ends this process too.
 */
export function run(program, args, options = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { stdio: ['ignore', 2, 2], detached: HAS_GROUPS, ...options });
    let stoppedBy;
    const stop = (signal) => signalGroup(child, (stoppedBy = signal));
    for (const signal of STOP_SIGNALS) process.on(signal, stop);
    child.on('error', reject).on('close', (code) => {
      for (const signal of STOP_SIGNALS) process.off(signal, stop);
      if (stoppedBy) process.kill(process.pid, stoppedBy);
      else resolve(code ?? 1);
    });
  });
}

/** The npm that runs this script, where there is one. */
export function runNpm(args, options) {
  const script = process.env.npm_execpath;
  return script?.endsWith('npm-cli.js')
    ? run(process.execPath, [script, ...args], options)
    : run('npm', args, options);
}
