import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '@kulkutie/errors';

const EAGER_MS = 200;
const GIVE_UP_MS = 30_000;

/** Tries until no other process holds the lock. SQLite's own waiting blocks the event loop, and backs off too fast. */
export async function whenUnlocked<T>(attempt: () => T): Promise<T> {
  const start = performance.now();
  for (;;) {
    try {
      return attempt();
    } catch (error) {
      if (!codeOf(error).startsWith('SQLITE_BUSY')) throw error;
      const waited = performance.now() - start;
      if (waited > GIVE_UP_MS) {
        throw new Error(`another process has kept the event log locked for ${GIVE_UP_MS / 1000} s`, {
          cause: error,
        });
      }
      await sleep(waited < EAGER_MS ? 1 : 20);
    }
  }
}
