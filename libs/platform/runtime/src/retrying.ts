import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@kulkutie/errors';
import type { Logger } from './logger';

const MAX_PAUSE_MILLIS = 1000;

/** Ends the process with status 2. Any other error is waited out. */
export class CannotStart extends Error {}

export function exitRefused(logger: Logger, { message }: Error): never {
  logger.error(message);
  process.exit(2);
}

/** Ends early, and without an error, at the signal. */
export function pause(millis: number, signal: AbortSignal): Promise<void> {
  return sleep(millis, undefined, { signal }).catch(() => undefined);
}

/** Starts `work` again whenever it ends, until the signal. After failures it pauses, for up to a second. */
export async function retrying(
  signal: AbortSignal,
  work: () => Promise<void>,
  onFailure: (problem: string, error: unknown) => void,
): Promise<void> {
  for (let failures = 0; !signal.aborted;) {
    const startedAt = Date.now();
    try {
      await work();
    } catch (error) {
      if (error instanceof CannotStart) throw error;
      if (!signal.aborted) onFailure(problemOf(error), error);
      failures = Date.now() - startedAt > 5 * MAX_PAUSE_MILLIS ? 0 : failures + 1;
      await pause(Math.min(20 * 2 ** failures, MAX_PAUSE_MILLIS), signal);
    }
  }
}

function problemOf(error: unknown): string {
  const message = messageOf(error);
  if (message === 'timeout') return 'NATS did not answer in time';
  // The client says this whenever no stream answers, as while a cluster elects a leader.
  return message === 'jetstream is not enabled'
    ? 'a JetStream stream does not answer, or JetStream is off'
    : message;
}
