import type { ItemVerdict } from '@kulkutie/contracts';

export interface Outcome {
  /** In the payload's order, each once. */
  readonly results: ItemVerdict[];
  /** Whether every message of the payload has its verdict here. */
  readonly complete: boolean;
}

/** Gathers one payload's verdicts, which can come before its acknowledgement, in any order, and twice. */
export class VerdictCollector {
  private sequence?: number;
  private early: ItemVerdict[] = [];
  private readonly byIndex = new Map<number, ItemVerdict>();
  private complete = false;
  private stopped = false;
  private wake?: () => void;

  acknowledged(sequence: number): void {
    this.sequence = sequence;
    for (const verdict of this.early.splice(0)) this.add(verdict);
  }

  add(verdict: ItemVerdict): void {
    if (this.sequence === undefined) this.early.push(verdict);
    else if (verdict.sequence === this.sequence) {
      if (!this.byIndex.has(verdict.index)) this.byIndex.set(verdict.index, verdict);
      this.complete = this.byIndex.size >= verdict.count;
      this.wake?.();
    }
  }

  stop(): void {
    this.stopped = true;
    this.wake?.();
  }

  /** Gives up when no verdict has come for `timeoutMs`, so a long payload may take as long as it needs. */
  async outcome(timeoutMs: number, signal?: AbortSignal): Promise<Outcome> {
    const stop = (): void => this.stop();
    const timer = setTimeout(stop, timeoutMs);
    signal?.addEventListener('abort', stop);
    while (!this.complete && !this.stopped && !signal?.aborted) {
      await new Promise<void>((resolve) => (this.wake = resolve));
      timer.refresh();
    }
    clearTimeout(timer);
    signal?.removeEventListener('abort', stop);
    return { results: [...this.byIndex.values()].sort((a, b) => a.index - b.index), complete: this.complete };
  }
}
