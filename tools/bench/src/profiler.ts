import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import type { Profiler as V8 } from 'node:inspector';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SERVICES } from '@kulkutie/contracts';
import { packageFile } from '@kulkutie/settings';
import { waitFor } from '@kulkutie/testing';

const SHOWN = 12;

/** The functions with the most time of their own, in milliseconds. */
function hottest({ nodes, samples = [], timeDeltas = [] }: V8.Profile): string[] {
  const frames = new Map(nodes.map(({ id, callFrame }) => [id, callFrame]));
  const millis = new Map<string, number>();
  for (const [index, id] of samples.entries()) {
    const { functionName, url, lineNumber } = frames.get(id) as V8.ProfileNode['callFrame'];
    const name = `${functionName || '(anonymous)'} ${url && `${basename(url)}:${lineNumber + 1}`}`;
    // The second is the profiler's own start.
    if (!['(idle) ', 'dispatch '].includes(name))
      millis.set(name, (millis.get(name) ?? 0) + (timeDeltas[index] ?? 0) / 1000);
  }
  return [...millis]
    .sort(([, a], [, b]) => b - a)
    .slice(0, SHOWN)
    .map(([name, time]) => `${time.toFixed(0).padStart(7)} ms  ${name}`);
}

/** Takes CPU profiles of the services, over only the work that is measured. */
export class Profiler {
  private readonly folder: string;

  constructor(folder: string) {
    mkdirSync((this.folder = resolve(folder)), { recursive: true });
  }

  /** What `up` must be started with. */
  get env(): NodeJS.ProcessEnv {
    const hook = `--import ${pathToFileURL(packageFile('tools', 'bench', 'profile-on-signal.mjs')).href}`;
    return { BENCH_PROFILES: this.folder, NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} ${hook}` };
  }

  async during<T>(label: string, pids: ReadonlyMap<string, number>, work: () => Promise<T>): Promise<T> {
    const toggle = async (service: string): Promise<string> => {
      const pid = pids.get(service) ?? NaN;
      const answer = join(this.folder, String(pid));
      const file = join(this.folder, `${label.replace(/\W+/g, '-')}.${service}.cpuprofile`);
      process.kill(pid, 'SIGUSR2');
      await waitFor(() => existsSync(answer), { what: `${service}'s profiler` });
      renameSync(answer, file);
      return file;
    };
    await Promise.all(SERVICES.map(toggle));
    const result = await work();
    for (const file of await Promise.all(SERVICES.map(toggle)))
      console.log(['', file, ...hottest(JSON.parse(readFileSync(file, 'utf8')) as V8.Profile)].join('\n'));
    return result;
  }
}
