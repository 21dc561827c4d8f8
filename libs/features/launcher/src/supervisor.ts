import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { backoff } from '@kulkutie/basics';

export interface Exit {
  readonly name: string;
  /** The exit code, or the signal's name. */
  readonly how: number | string;
  /** How many of its runs in a row have been short. */
  readonly shortRuns: number;
}

export interface SupervisorEvents {
  /** A child has started or ended. */
  onChange(): void;
  /** A child has ended unasked. Returns whether to start it again. */
  onExit(exit: Exit): boolean;
}

const SHORT_RUN_MS = 10_000;
const LONGEST_PAUSE_MS = 3000;
const TIME_TO_DRAIN_MS = 15_000;

/** Keeps child processes running, each under a name. */
export class Supervisor {
  private readonly running = new Map<string, ChildProcess>();
  private readonly restarting = new WeakSet<ChildProcess>();
  private stopping = false;

  constructor(private readonly events: SupervisorEvents) {}

  get pids(): Record<string, number> {
    return Object.fromEntries([...this.running].flatMap(([name, { pid }]) => (pid ? [[name, pid]] : [])));
  }

  keep(name: string, start: () => ChildProcess, earlierShortRuns = 0): void {
    if (this.stopping) return;
    const startedAt = performance.now();
    const child = start();
    const ended = (how: number | string): void => {
      if (this.running.get(name) !== child) return;
      this.running.delete(name);
      this.events.onChange();
      if (this.restarting.has(child)) return this.keep(name, start);
      const shortRuns = performance.now() - startedAt < SHORT_RUN_MS ? earlierShortRuns + 1 : 0;
      if (this.stopping || !this.events.onExit({ name, how, shortRuns })) return;
      setTimeout(() => this.keep(name, start, shortRuns), backoff(shortRuns, 50, LONGEST_PAUSE_MS));
    };
    child.on('exit', (code, signal) => ended(code ?? String(signal)));
    child.on('error', (error) => ended(error.message));
    this.running.set(name, child);
    this.events.onChange();
  }

  /** The child then starts again, as after any other death. */
  kill(name: string): void {
    this.running.get(name)?.kill('SIGKILL');
  }

  /** Lets the child end in good order, and starts it again at once. */
  restart(name: string): void {
    const child = this.running.get(name);
    if (child?.kill('SIGTERM')) this.restarting.add(child);
  }

  /** Each group drains before the next is told to. What is left at the deadline is killed. */
  async stop(groups: readonly (readonly string[])[]): Promise<void> {
    this.stopping = true;
    for (const group of groups) {
      const children = group.flatMap((name) => this.running.get(name) ?? []);
      const deadline = setTimeout(() => group.forEach((name) => this.kill(name)), TIME_TO_DRAIN_MS);
      const exits = children.map((child) => once(child, 'exit'));
      for (const child of children) {
        child.kill('SIGTERM');
        if (process.platform !== 'win32') child.kill('SIGCONT');
      }
      await Promise.allSettled(exits);
      clearTimeout(deadline);
    }
  }
}
