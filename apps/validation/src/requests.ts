import { once } from 'node:events';
import { Inject, Injectable } from '@nestjs/common';
import { type WorkLoop, Term } from '@kulkutie/runtime';

/** By then the asker has given up, and asked again. */
const STALE_MILLIS = 3000;

/**
 * Nest runs handlers side by side, and the validator takes one batch at a time. Ingest has one request in flight
 * for each sender, so taking them as they come gives every sender its turn.
 */
@Injectable()
export class Requests implements WorkLoop {
  private last: Promise<unknown> = Promise.resolve();

  constructor(@Inject(Term) private readonly term: Term) {}

  async run(): Promise<void> {
    this.term.working();
    if (!this.term.signal.aborted) await once(this.term.signal, 'abort');
    await this.last;
  }

  /** After a failure the caches may be ahead of the log, so it ends the term. */
  inTurn<Answer>(work: () => Promise<Answer>): Promise<Answer> {
    const cameAt = performance.now();
    const answer = this.last.then(() => {
      this.term.signal.throwIfAborted();
      if (performance.now() - cameAt > STALE_MILLIS) throw new Error('the request has waited too long');
      return this.term.track(work()).catch((error: unknown) => {
        this.term.end(error);
        throw error;
      });
    });
    this.last = answer.catch(() => undefined);
    return answer;
  }
}
