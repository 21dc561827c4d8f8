import type { ServiceContext } from './service-context';

/** Ends the process with status 2. Any other error in a shift is waited out. */
export class CannotStart extends Error {}

/** One unbroken spell of work. Any error ends it, and the next starts from what is durable, with nothing remembered. */
export class Shift {
  readonly startedAt = Date.now();
  private readonly states = new Map<unknown, unknown>();

  constructor(
    readonly context: ServiceContext,
    /** Fires when the shift should end, after the batch in hand. */
    readonly signal: AbortSignal,
  ) {}

  /** What `create` made for this shift: the place for caches. The same function gives the same value. */
  state<T>(create: (shift: Shift) => T): T {
    if (!this.states.has(create)) this.states.set(create, create(this));
    return this.states.get(create) as T;
  }

  /** The feed says so once it can take messages, and after each batch. */
  working(): void {
    if (!this.signal.aborted) this.context.setRole('working');
  }
}

/** Passes batches to `handle`, one at a time, until the shift ends. */
export type Feed<Item> = (shift: Shift, handle: (batch: Item[]) => Promise<void>) => Promise<void>;
