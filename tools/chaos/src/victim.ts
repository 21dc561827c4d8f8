import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';

const RESTART_MILLIS = 250;
const DRAIN_MILLIS = 15_000;

/** What a fault can strike. */
export interface Target {
  readonly pid?: number | undefined;
  start(): unknown;
  freeze(): void;
  wake(): void;
  end(signal?: 'SIGKILL' | 'SIGTERM'): Promise<void>;
}

/** A process that the campaign has started. If it ends by itself it is started again, as a supervisor would. */
export class Victim implements Target {
  /** How often it has ended by itself. */
  crashes = 0;
  private child: ChildProcess | undefined;
  private restart: NodeJS.Timeout | undefined;

  constructor(
    readonly name: string,
    private readonly spawn: () => ChildProcess,
  ) {}

  get pid(): number | undefined {
    return this.child?.pid;
  }

  start(): void {
    const child = (this.child = this.spawn());
    child.on('exit', () => {
      if (this.child !== child) return;
      this.crashes++;
      this.child = undefined;
      this.restart = setTimeout(() => this.start(), RESTART_MILLIS);
    });
  }

  freeze(): void {
    this.child?.kill('SIGSTOP');
  }

  wake(): void {
    this.child?.kill('SIGCONT');
  }

  /** It stays down until `start`. The signal is sent before the first `await`. */
  async end(signal: 'SIGKILL' | 'SIGTERM' = 'SIGKILL'): Promise<void> {
    const { child } = this;
    this.child = undefined;
    clearTimeout(this.restart);
    if (!child?.kill(signal)) return;
    const deadline = setTimeout(() => child.kill('SIGKILL'), DRAIN_MILLIS);
    await once(child, 'exit');
    clearTimeout(deadline);
  }
}
