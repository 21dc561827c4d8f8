import { createParser } from 'eventsource-parser';
import { bearer, request } from '../api/request';
import { SECOND } from '../time/helsinki';

export interface Follower<Data> {
  onOpen?(): void;
  onEvent(data: Data, name: string | undefined): void;
  /** `silence` is how long ago the platform was last heard, in milliseconds. */
  onLost(silence: number, cause: unknown): void;
}

// The platform sends a heartbeat every 5 seconds, so this much silence means a dead line.
const LONGEST_SILENCE = 12 * SECOND;
const RETRY_AFTER = 2 * SECOND;

/** Follows Server-Sent Events until stopped. It uses fetch, as EventSource cannot send a token in a header. */
export async function follow<Data>(path: string, follower: Follower<Data>, stop: AbortSignal): Promise<void> {
  while (!stop.aborted) {
    const silence = new AbortController();
    let heardAt = performance.now();
    const watchdog = setInterval(
      () => performance.now() - heardAt > LONGEST_SILENCE && silence.abort(),
      SECOND,
    );
    let cause: unknown;
    const openedWith = await bearer();
    try {
      const { body } = await request(path, { signal: AbortSignal.any([stop, silence.signal]) });
      const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
      const parser = createParser({
        onEvent: ({ data, event }) => follower.onEvent(JSON.parse(data) as Data, event),
      });
      follower.onOpen?.();
      for (let chunk = await reader?.read(); chunk?.value !== undefined; chunk = await reader?.read()) {
        heardAt = performance.now();
        parser.feed(chunk.value);
      }
    } catch (error) {
      // Whatever ended the stream, the way out is the same: say so, and connect again.
      cause = error;
    } finally {
      clearInterval(watchdog);
      silence.abort();
    }
    if (stop.aborted) return;
    // The platform ends a stream when its token expires, which is no loss if there is a newer one.
    if (openedWith !== (await bearer())) continue;
    follower.onLost(performance.now() - heardAt, cause);
    await new Promise((resolve) => setTimeout(resolve, RETRY_AFTER));
  }
}
