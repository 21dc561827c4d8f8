import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { packageFile } from '@kulkutie/settings';

export interface CliOptions {
  readonly env?: NodeJS.ProcessEnv;
  readonly cwd?: string;
  /** Standard input. `null` leaves it open. */
  readonly input?: string | Uint8Array | null;
}

export interface CliResult {
  /** Null if a signal ended it. */
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface RunningCli {
  readonly child: ChildProcessWithoutNullStreams;
  /** What it has printed so far. */
  readonly output: { stdout: string; stderr: string };
  readonly ended: Promise<CliResult>;
  stop(signal?: NodeJS.Signals): Promise<CliResult>;
}

/** Enough for any test to read, and little enough for a long benchmark to keep. */
const KEPT_CHARACTERS = 32_000_000;

/** The developer's own settings must not reach a test. */
export function cleanEnvironment(): NodeJS.ProcessEnv {
  const kept = ([name]: [string, unknown]): boolean =>
    !name.startsWith('KULKUTIE_') || name === 'KULKUTIE_NATS_SERVER';
  return Object.fromEntries(Object.entries(process.env).filter(kept));
}

/** Starts the built `kulkutie`, for a command that goes on, such as `tail` or `run`. */
export function startCli(args: readonly string[], { env, cwd, input }: CliOptions = {}): RunningCli {
  const child = spawn(process.execPath, [packageFile('dist', 'cli.js'), ...args], {
    cwd,
    env: { ...cleanEnvironment(), ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text: string) => {
      output[name] += text;
      if (output[name].length > KEPT_CHARACTERS) output[name] = output[name].slice(-KEPT_CHARACTERS / 2);
    });
  }
  // A command may end without reading its input.
  child.stdin.on('error', () => undefined);
  if (input !== null) child.stdin.end(input);
  const ended = new Promise<CliResult>((resolve) =>
    child.on('close', (code) => resolve({ code, ...output })),
  );
  const stop = (signal: NodeJS.Signals = 'SIGTERM'): Promise<CliResult> => {
    child.kill(signal);
    child.kill('SIGCONT');
    return ended;
  };
  return { child, output, ended, stop };
}

/** Runs the built `kulkutie` to its end. */
export function runCli(args: readonly string[], options?: CliOptions): Promise<CliResult> {
  return startCli(args, options).ended;
}
