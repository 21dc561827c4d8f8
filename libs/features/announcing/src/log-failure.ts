/** Tells a log that is down, which means trying again, from an event that our own code fails on. */
export class LogFailure extends Error {}

export function failAsLog(cause: unknown): never {
  throw new LogFailure('the log failed', { cause });
}
