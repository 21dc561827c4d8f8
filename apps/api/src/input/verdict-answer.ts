import { pipeline, Readable } from 'node:stream';
import { createGunzip, gzipSync } from 'node:zlib';
import type { Part } from '@kulkutie/client';
import type { Spool } from './spool';

/**
 * The answer to an input. The status comes first and depends on the last verdict, so they wait in a spool.
 * They are compressed there, as the verdicts on rubbish are hundreds of times its size.
 */
export class VerdictAnswer {
  private answered = 0;
  private unanswered = 0;
  private rejected = 0;
  private tooLarge = 0;

  constructor(private readonly results: Spool) {}

  /** How many messages have been dealt with or are safely queued. */
  get count(): number {
    return this.answered + this.unanswered;
  }

  get status(): 200 | 202 | 413 | 422 {
    if (this.tooLarge === this.count) return 413;
    if (this.rejected > 0) return 422;
    return this.unanswered > 0 ? 202 : 200;
  }

  async add({ results, unanswered }: Part): Promise<void> {
    this.unanswered += unanswered;
    if (results.length === 0) return;
    await this.results.write(
      gzipSync((this.answered > 0 ? ',' : '') + JSON.stringify(results).slice(1, -1), { level: 1 }),
    );
    this.answered += results.length;
    this.rejected += results.filter(({ status }) => status === 'rejected').length;
    this.tooLarge += results.filter(({ errors }) => errors[0]?.code === 'TOO_LARGE').length;
  }

  async *json(): AsyncGenerator<Uint8Array> {
    yield Buffer.from('{"results":[');
    // An error reaches the reader through the last stream.
    if (this.answered > 0)
      yield* pipeline(Readable.from(this.results.read()), createGunzip(), () => undefined);
    yield Buffer.from(this.unanswered > 0 ? `],"unanswered":${this.unanswered}}` : ']}');
  }
}
