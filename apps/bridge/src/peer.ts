import type { KulkutieEvent } from '@kulkutie/client';

/** A peer that takes longer to answer has failed. Standard Webhooks asks for 15 to 30 seconds. */
const ANSWER_MS = 20_000;

export class NoAnswer extends Error {}

/** The peer has asked to be left alone for this long, which may be for ever. */
export class AskedToWait extends Error {
  constructor(
    message: string,
    readonly millis: number,
  ) {
    super(message);
  }
}

/** One unbroken spell of work with a peer. Any failure ends it, and the next starts from what is durable. */
export interface Session {
  readonly signal: AbortSignal;
  fail(error: unknown): void;
}

/** Resolves once the peer has acknowledged the event. No error may hold a secret. */
export type Deliver = (event: KulkutieEvent, subject: string) => Promise<void>;

/** Waits for a peer's answer, but not for ever, nor past the end of the session. */
export function answerOf<Answer>(work: Promise<Answer>, { signal }: Session): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void =>
      reject(signal.aborted ? signal.reason : new NoAnswer(`no answer in ${ANSWER_MS / 1000} seconds`));
    const timer = setTimeout(giveUp, signal.aborted ? 0 : ANSWER_MS);
    signal.addEventListener('abort', giveUp);
    work.then(resolve, reject).finally(() => {
      clearTimeout(timer);
      signal.removeEventListener('abort', giveUp);
    });
  });
}
