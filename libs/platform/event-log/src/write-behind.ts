/** Saves the latest progress a little later, so that many batches share one write. Never two writes at once. */
export class WriteBehind {
  private readonly failure = new AbortController();
  private timer: NodeJS.Timeout | undefined;
  private writing = Promise.resolve();

  constructor(
    private readonly delayMillis: number,
    private readonly write: () => Promise<void>,
  ) {}

  /** Fires when a write has failed, after which there are no more. `flush` throws the cause. */
  get failed(): AbortSignal {
    return this.failure.signal;
  }

  schedule(): void {
    this.timer ??= setTimeout(() => this.start(), this.delayMillis);
  }

  async flush(): Promise<void> {
    if (this.timer) this.start();
    await this.writing;
    this.failed.throwIfAborted();
  }

  private start(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.writing = this.writing
      .then(() => (this.failed.aborted ? undefined : this.write()))
      .catch((error: unknown) => this.failure.abort(error));
  }
}
