import { type ChildProcess, spawn } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { UserError } from '@kulkutie/errors';
import { replaceFile } from '@kulkutie/settings';
import { natsConfig, type NatsServerOptions } from './nats-config';

export interface NatsServerProcess {
  readonly child: ChildProcess;
  /** Resolves once clients can connect. Rejects, with the server's last words, if it ends before that. */
  readonly ready: Promise<void>;
}

export interface NatsServerWatch {
  /** Gets each line that the server logs above the level of information. */
  readonly onWarning?: (line: string) => void;
  /** In a process group of its own, where Ctrl-C does not reach it. */
  readonly detached?: boolean;
}

export function writeNatsConfig(options: NatsServerOptions): string {
  const file = join(options.folder, 'nats-server.conf');
  mkdirSync(options.folder, { recursive: true });
  replaceFile(file, natsConfig(options));
  return file;
}

export function startNatsServer(
  program: string,
  config: string,
  watch: NatsServerWatch = {},
): NatsServerProcess {
  const child = spawn(program, ['--config', config], {
    stdio: ['ignore', 'ignore', 'pipe'],
    detached: watch.detached,
    // A soft limit: Go collects sooner as it nears, and never fails on it.
    env: { GOMEMLIMIT: '192MiB', ...process.env },
  });
  const ready = new Promise<void>((resolve, reject) => {
    let lastWords = 'it gave no reason';
    createInterface({ input: child.stderr }).on('line', (line) => {
      if (line.endsWith('Server is ready')) resolve();
      if (line.includes('[INF]') || line === '') return;
      lastWords = line.replace(/^.*?\[(WRN|ERR|FTL)\] /, '');
      watch.onWarning?.(lastWords);
    });
    child.once('error', (error) => reject(new UserError(`${program} did not start: ${error.message}`)));
    child.once('close', () => reject(new UserError(`nats-server did not start: ${lastWords}`)));
  });
  return { child, ready };
}
