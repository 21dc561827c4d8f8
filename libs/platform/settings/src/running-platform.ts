import { readFileSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '@kulkutie/errors';
import { replaceFile } from './text-file';

/** What `kulkutie up` keeps in its data folder while it runs. */
export interface RunningPlatform {
  readonly pid: number;
  readonly natsUrl: string;
  readonly httpUrl: string;
  readonly services: readonly string[];
  /** The process ID of each child that is alive: `nats-server`, the services and `simulator`. */
  readonly children: Readonly<Record<string, number>>;
}

const fileIn = (dataDir: string): string => join(dataDir, 'platform.json');

/** Only its owner may read the file, as a NATS URL can hold a password. */
export function recordRunningPlatform(dataDir: string, platform: RunningPlatform): void {
  replaceFile(fileIn(dataDir), `${JSON.stringify(platform, undefined, 2)}\n`);
}

export function forgetRunningPlatform(dataDir: string): void {
  rmSync(fileIn(dataDir), { force: true });
}

/** Undefined also for a file that a killed `up` left behind. */
export function runningPlatformIn(dataDir: string): RunningPlatform | undefined {
  try {
    const platform = JSON.parse(readFileSync(fileIn(dataDir), 'utf8')) as RunningPlatform;
    process.kill(platform.pid, 0);
    return platform;
  } catch {
    return undefined;
  }
}

/** Of a process that left something behind. Nothing is known of another machine's. */
export function hasExited(host: string | undefined, pid: number): boolean {
  if (host !== hostname()) return false;
  try {
    process.kill(pid, 0);
    // A restarted container has the process ID that it had before.
    return pid === process.pid;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}
