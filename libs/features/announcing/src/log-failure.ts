import { UnreadableStream } from '@kulkutie/event-log';

/** Tells a log that is down, which means trying again, from an event that our own code fails on. */
export class LogFailure extends Error {}

export function failAsLog(cause: unknown): never {
  // It stays unreadable, so its train's input is set aside.
  if (cause instanceof UnreadableStream) throw cause;
  throw new LogFailure('the log failed', { cause });
}
