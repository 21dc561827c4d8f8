import { MINUTE_MS } from '@kulkutie/basics';
import { messageOf } from '@kulkutie/errors';
import type { Clock } from './ports';

/**
 * Polls keep within the 60 a minute that Digitraffic allows even a client with no name. What is not live stops sooner,
 * and so never holds up what is. A load is a few requests, which are not counted.
 */
const A_MINUTE = { live: 58, other: 52, load: Infinity };
const TIMEOUT_MILLIS = MINUTE_MS;
const LONGEST_WAIT = 60 * MINUTE_MS;
const MAX_MEGABYTES = 256;
const MAX_REDIRECTS = 3;

/** Digitraffic's server, asked by its rules. One serves all the feeds, as they share the limit. */
export class Peer {
  private asked: number[] = [];
  private notBefore = 0;

  constructor(
    readonly url: string,
    private readonly user: string,
    private readonly clock: Clock,
  ) {}

  async get(path: string, use: keyof typeof A_MINUTE, signal: AbortSignal): Promise<unknown> {
    let url = new URL(this.url + path);
    for (let redirects = 0; ; redirects++) {
      await this.takeTurn(A_MINUTE[use], signal);
      const { status, headers, text } = await this.ask(url, signal);
      if (status === 200) return parsed(text, url);
      if (status === 429 || headers.has('retry-after')) this.holdOff(headers.get('retry-after'));
      const target = status >= 300 && status < 400 ? new URL(headers.get('location') ?? '', url) : undefined;
      if (!target)
        throw new Error(`${url.pathname} answered ${status}${status === 429 ? ', too many requests' : ''}`);
      if (target.origin !== url.origin)
        throw new Error(`${url.pathname} leads to another server, ${target.origin}`);
      if (redirects === MAX_REDIRECTS) throw new Error(`${url.pathname} redirects without end`);
      url = target;
    }
  }

  private async takeTurn(limit: number, signal: AbortSignal): Promise<void> {
    for (;;) {
      signal.throwIfAborted();
      const now = this.clock.now();
      this.asked = this.asked.filter((at) => at > now - MINUTE_MS);
      const wait = Math.max(this.notBefore, (this.asked.at(-limit) ?? -Infinity) + MINUTE_MS) - now;
      if (wait <= 0) return void (limit < Infinity && this.asked.push(now));
      await this.clock.pause(wait, signal);
    }
  }

  private holdOff(retryAfter: string | null): void {
    const now = this.clock.now();
    const asked = /^\d+$/.test(retryAfter ?? '')
      ? Number(retryAfter) * 1000
      : Date.parse(retryAfter ?? '') - now;
    this.notBefore = Math.max(
      this.notBefore,
      now + (Number.isNaN(asked) ? MINUTE_MS : Math.min(asked, LONGEST_WAIT)),
    );
  }

  private async ask(
    url: URL,
    signal: AbortSignal,
  ): Promise<{ status: number; headers: Headers; text: string }> {
    const asking = new AbortController();
    const stop = (): void => asking.abort(new Error(`no whole answer in ${TIMEOUT_MILLIS / 1000} s`));
    const timer = setTimeout(stop, TIMEOUT_MILLIS);
    signal.addEventListener('abort', stop);
    try {
      const { status, headers, body } = await fetch(url, {
        headers: { 'Digitraffic-User': this.user, 'Accept-Encoding': 'gzip' },
        redirect: 'manual',
        signal: asking.signal,
      });
      const chunks: Uint8Array[] = [];
      let bytes = 0;
      for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
        if ((bytes += chunk.length) > MAX_MEGABYTES * 2 ** 20)
          throw new Error(`the answer is over ${MAX_MEGABYTES} MB`);
        chunks.push(chunk);
      }
      return { status, headers, text: Buffer.concat(chunks).toString() };
    } catch (error) {
      throw new Error(`${url.origin} failed: ${messageOf((error as Error).cause ?? error)}`, {
        cause: error,
      });
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', stop);
    }
  }
}

function parsed(text: string, url: URL): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Error(
      `${url.pathname} gave no whole JSON; it starts with ${JSON.stringify(text.slice(0, 60))}`,
    );
  }
}
