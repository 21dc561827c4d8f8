import type { LiveEvent } from '@kulkutie/api-types';
import { createParser } from 'eventsource-parser';
import { request } from '../api/request';
import { SECOND } from '../time/helsinki';

export interface Follower {
  onOpen(): void;
  onEvent(event: LiveEvent): void;
  /** `silence` is how long ago the platform was last heard, in milliseconds. */
  onLost(silence: number): void;
}

// The platform sends a heartbeat every 5 seconds, so this much silence means a dead line.
const LONGEST_SILENCE = 12 * SECOND;
const RETRY_AFTER = 2 * SECOND;

/** Follows the live stream until stopped. It uses fetch, as EventSource cannot send a token in a header. */
export async function follow(follower: Follower, stop: AbortSignal): Promise<void> {
  while (!stop.aborted) {
    const silence = new AbortController();
    let heardAt = performance.now();
    const watchdog = setInterval(
      () => performance.now() - heardAt > LONGEST_SILENCE && silence.abort(),
      SECOND,
    );
    try {
      const { body } = await request('/live', { signal: AbortSignal.any([stop, silence.signal]) });
      const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
      const parser = createParser({ onEvent: ({ data }) => follower.onEvent(JSON.parse(data) as LiveEvent) });
      follower.onOpen();
      for (let chunk = await reader?.read(); chunk?.value !== undefined; chunk = await reader?.read()) {
        heardAt = performance.now();
        parser.feed(chunk.value);
      }
    } catch {
      // Whatever ended the stream, the way out is the same: say so, and connect again.
    } finally {
      clearInterval(watchdog);
      silence.abort();
    }
    if (stop.aborted) return;
    follower.onLost(performance.now() - heardAt);
    await new Promise((resolve) => setTimeout(resolve, RETRY_AFTER));
  }
}
