import { closeSync, constants, type FSWatcher, openSync, watch, writeSync } from 'node:fs';

/** Catches a commit that nobody was told of, as when the writer was killed between the two. */
const POLL_MS = 500;

/** A one-byte file beside the log. A writer touches it after each commit, and followers in any process wake. */
export class CommitNotifier {
  private descriptor: number | undefined;
  private watcher: FSWatcher | undefined;
  private readonly sleepers = new Set<() => void>();

  constructor(private readonly file: string) {}

  notify(): void {
    this.wakeAll();
    try {
      writeSync(this.open(), '.', 0);
    } catch {
      // The commit is durable, and the poll will find it.
    }
  }

  /** Call before the first look at the log, so that no commit falls between looking and waiting. */
  listen(): void {
    if (this.watcher) return;
    try {
      this.open();
      this.watcher = watch(this.file, { persistent: false }, () => this.wakeAll());
      this.watcher.on('error', () => this.wakeAll());
    } catch {
      // A read-only folder, or no watches left: the poll remains.
    }
  }

  /** Resolves when there may be something new, or the signal has ended the wait. */
  wait(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(poll);
        this.sleepers.delete(wake);
        signal.removeEventListener('abort', wake);
        resolve();
      };
      const poll = setTimeout(wake, POLL_MS);
      this.sleepers.add(wake);
      signal.addEventListener('abort', wake);
    });
  }

  close(): void {
    this.watcher?.close();
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    this.wakeAll();
  }

  private open(): number {
    return (this.descriptor ??= openSync(this.file, constants.O_WRONLY | constants.O_CREAT));
  }

  private wakeAll(): void {
    for (const wake of this.sleepers) wake();
  }
}
