import { type ChildProcess, spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { MINUTE_MS, printable } from '@kulkutie/basics';
import { lineAt } from './mapping-file';
import { type Job, type Outcome, sandboxProgram } from './sandbox';

const MIB = 1024 * 1024;
const CPU_MILLIS = { each: 250, perMib: 4000 };
const MEMORY_MIB = 128;
const IDLE_MILLIS = 10 * MINUTE_MS;
/** How V8 ends a process that is out of memory. */
const OUT_OF_MEMORY = ['SIGABRT', 'SIGTRAP', 'SIGILL'];

/** `cause` goes on from "the mapping". */
export type Mapped =
  | { readonly json: string; readonly cause?: undefined }
  | { readonly cause: string; readonly isStopped: boolean };

interface Waiting {
  readonly job: Job;
  resolve(outcome: Outcome): void;
  reject(error: Error): void;
}

/**
 * Runs one mapping, on one message at a time, in a process of its own. A thread would not do: one large allocation in
 * it ends the whole service.
 */
export class Mapper {
  private child?: ChildProcess;
  private waiting: Waiting[] = [];
  private idle?: NodeJS.Timeout;

  constructor(readonly text: string) {}

  /** Rejects only if the process cannot run, which is no fault of the message. */
  async map(message: unknown, at: number): Promise<Mapped> {
    const input = JSON.stringify(message);
    const cpuMillis = Math.round(CPU_MILLIS.each + (CPU_MILLIS.perMib * input.length) / MIB);
    const { json, error, past } = await new Promise<Outcome>((resolve, reject) =>
      this.submit({ job: { input, at, cpuMillis, maxBytes: MIB }, resolve, reject }),
    );
    if (json !== undefined) return { json };
    if (past) {
      const excess = {
        time: `ran for more than ${cpuMillis} ms`,
        size: 'made more than 1 MiB',
        memory: `took more than ${MEMORY_MIB} MiB of memory`,
      };
      return { cause: `was stopped, as it ${excess[past]}`, isStopped: true };
    }
    if (!error) return { cause: 'gave nothing; see that its paths match the message', isStopped: false };
    const place = error.position === undefined ? '' : ` at its line ${lineAt(this.text, error.position)}`;
    return { cause: `failed${place}: ${printable(error.message)}`, isStopped: false };
  }

  /** Its process ends when it has answered what waits. A later message starts another. */
  rest(): void {
    this.child?.stdin?.end();
    this.child = undefined;
  }

  private submit(one: Waiting): void {
    const { stdin, stdout } = (this.child ??= this.start());
    if (this.waiting.push(one) === 1) keepAlive([this.child, stdout as Socket], true);
    this.idle?.refresh();
    stdin?.cork();
    process.nextTick(() => stdin?.uncork());
    stdin?.write(`${JSON.stringify(one.job)}\n`);
  }

  private start(): ChildProcess {
    const program = sandboxProgram(createRequire(import.meta.url).resolve('jsonata'));
    const flags = [`--max-old-space-size=${MEMORY_MIB}`, '--max-semi-space-size=4', '--single-threaded-gc'];
    // It gets none of our secrets, and reads a time the same way on every machine.
    const child = spawn(process.execPath, [...flags, '--input-type=commonjs', '--eval', program], {
      env: { TZ: 'UTC' },
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    const waiting: Waiting[] = (this.waiting = []);
    clearTimeout(this.idle);
    this.idle = setTimeout(() => this.rest(), IDLE_MILLIS).unref();
    // A failure of either shows when the process closes.
    for (const one of [child, child.stdin]) one.on('error', () => undefined);
    child.stdin.write(`${JSON.stringify(this.text)}\n`);
    createInterface({ input: child.stdout }).on('line', (line) => {
      // A process that is killed may leave half a line.
      if (child.stdout.readableEnded) return;
      waiting.shift()?.resolve(JSON.parse(line) as Outcome);
      if (waiting.length === 0) keepAlive([child, child.stdout as Socket], false);
    });
    child.on('close', (code, signal) => {
      if (this.child === child) this.child = undefined;
      const isOutOfMemory = OUT_OF_MEMORY.includes(signal ?? '');
      if (isOutOfMemory) waiting.shift()?.resolve({ past: 'memory' });
      for (const one of waiting) {
        if (isOutOfMemory) this.submit(one);
        else one.reject(new Error(`the process that runs a mapping ended with ${signal ?? code}`));
      }
    });
    return child;
  }
}

function keepAlive(handles: readonly { ref(): void; unref(): void }[], isNeeded: boolean): void {
  for (const handle of handles) handle[isNeeded ? 'ref' : 'unref']();
}
