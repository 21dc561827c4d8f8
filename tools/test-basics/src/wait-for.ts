import { setTimeout as pause } from 'node:timers/promises';

export interface WaitOptions {
  readonly timeoutMs?: number;
  /** Named in the error. By default the condition's own source text. */
  readonly what?: string;
  /** The pauses grow up to this. By default 100. */
  readonly maxPauseMs?: number;
}

type Met<T> = Exclude<T, false | 0 | '' | null | undefined>;

/** Asks until the answer is truthy, and returns it. A throw means "not yet", and the last one is the cause. */
export async function waitFor<T>(
  condition: () => T | Promise<T>,
  options: WaitOptions = {},
): Promise<Met<T>> {
  const { timeoutMs = 60_000, what = String(condition), maxPauseMs = 100 } = options;
  const deadline = Date.now() + timeoutMs;
  for (let round = 1; ; round++) {
    let cause: unknown;
    try {
      const answer = await condition();
      if (answer) return answer as Met<T>;
    } catch (error) {
      cause = error;
    }
    if (Date.now() > deadline) throw new Error(`waited ${timeoutMs} ms in vain for ${what}`, { cause });
    await pause(Math.min(5 * round, maxPauseMs));
  }
}

/** Repeats assertions until they hold: for what another process does at about the same time as the thing awaited. */
export async function eventually(assertions: () => unknown): Promise<void> {
  await waitFor(
    async () => {
      await assertions();
      return true;
    },
    { what: String(assertions) },
  );
}
