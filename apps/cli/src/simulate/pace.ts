import { setTimeout as pause } from 'node:timers/promises';
import type { Step } from '@kulkutie/simulator';

/** The clock may be set, or the machine may sleep, so it is read again at least each second. */
export async function until(time: number): Promise<void> {
  while (Date.now() < time) await pause(Math.min(1000, time - Date.now()));
}

/** Gives each step when its time comes. The clock starts at the first route set, so that traffic begins at once. */
export async function* paced(steps: Iterable<Step>, speed: number): AsyncGenerator<Step> {
  let start: { real: number; simulated: number } | undefined;
  for (const step of steps) {
    if (step.kind === 'routeset') start ??= { real: Date.now(), simulated: step.at };
    if (start) await until(start.real + (step.at - start.simulated) / speed);
    yield step;
  }
}
