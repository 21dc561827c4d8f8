import { setMaxListeners } from 'node:events';
import { type Lag, NO_LAG, type Position } from '@kulkutie/event-log';
import type { Health } from './health';
import { pause } from './retrying';
import { REPORT_MILLIS } from './start-service';

/** Work that has been in hand for this long is no progress. */
const STALL_MILLIS = 5000;

/**
 * One unbroken hold of a service's lease. The worker's module is built for it and thrown away after it,
 * so any error ends it, and the next starts from what is durable. Inject it with `@Inject(Term)`.
 */
export class Term {
  readonly startedAt = Date.now();
  private readonly ending = new AbortController();
  /** Fires when work should stop, after the batch in hand. */
  readonly signal = this.ending.signal;
  /** What ended it, if not a request. */
  failure: unknown;
  /** How far a follower of the log has come. The lease keeps it, so that `status` can tell the lag of one that is down. */
  position: Position | undefined;
  private readonly inHand = new Set<{ since: number }>();

  constructor(private readonly health: Health) {
    // Each of a service's feeds or bridges waits on it.
    setMaxListeners(0, this.signal);
  }

  get isStalled(): boolean {
    return this.millisInHand > STALL_MILLIS;
  }

  /** The age of the oldest work that has not finished. */
  get millisInHand(): number {
    return Math.max(0, ...[...this.inHand].map(({ since }) => performance.now() - since));
  }

  /** The lease is not renewed while this work hangs. */
  async track<T>(work: Promise<T>): Promise<T> {
    const entry = { since: performance.now() };
    this.inHand.add(entry);
    try {
      return await work;
    } finally {
      this.inHand.delete(entry);
    }
  }

  /** Keeps the service's lag up to date. A log that does not answer costs the lease, even while nothing comes. */
  watchLag(measure: () => Promise<Lag>): void {
    const watch = async (): Promise<void> => {
      while (!this.signal.aborted) {
        const lag = await this.track(measure());
        if (!this.signal.aborted) Object.assign(this.health.tally, lag);
        await pause(REPORT_MILLIS, this.signal);
      }
    };
    watch().catch((error: unknown) => this.end(error));
  }

  /** The work loop says so once it can take messages. */
  working(): void {
    if (!this.signal.aborted) this.health.setRole('working');
  }

  end(failure?: unknown): void {
    if (this.signal.aborted) return;
    this.failure = failure;
    if (failure === undefined) Object.assign(this.health.tally, NO_LAG);
    // Winding down is work too, whatever it waits for.
    this.inHand.add({ since: performance.now() });
    this.ending.abort();
  }
}
