import { setTimeout as sleep } from 'node:timers/promises';
import pRetry, { AbortError } from 'p-retry';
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
  return millis > 0 ? sleep(millis, undefined, { signal }).catch(() => undefined) : Promise.resolve();
}

/** Starts `work` again whenever it ends, until the signal. After failures it pauses, for up to a second. */
export async function retrying(
  signal: AbortSignal,
  work: () => Promise<void>,
  onFailure: (problem: string, error: unknown) => void,
): Promise<void> {
  const attempt = async (): Promise<void> => {
    const startedAt = Date.now();
    await work().catch((error: unknown) => {
      if (error instanceof CannotStart) throw new AbortError(error);
      if (!signal.aborted) onFailure(problemOf(error), error);
      // After work that went well for long, the pauses start over. The error is ours, as a TypeError is never retried.
      if (Date.now() - startedAt < 5 * MAX_PAUSE_MILLIS) throw new Error('failed soon');
    });
  };
  while (!signal.aborted) {
    await pRetry(attempt, { retries: Infinity, minTimeout: 40, maxTimeout: MAX_PAUSE_MILLIS, signal }).catch(
      (error: unknown) => (signal.aborted ? undefined : Promise.reject(error)),
    );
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
