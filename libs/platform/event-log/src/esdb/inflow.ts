import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  DeadlineExceededError,
  type Position,
  type RecordedEvent,
  type ResolvedEvent,
} from '@eventstore/db-client';
import { BATCH_CHARACTERS, BATCH_EVENTS } from '../limits';
import type { Header } from './records';

interface Source {
  on(name: 'data', listener: (event: ResolvedEvent) => void): unknown;
  on(name: 'error', listener: (error: Error) => void): unknown;
  on(name: 'end' | 'confirmation', listener: () => void): unknown;
  pause(): unknown;
  resume(): unknown;
}

/** Gathers a read or a subscription into bounded batches, and holds the server back while a batch is full. */
export class Inflow {
  private records: RecordedEvent[] = [];
  private bytes = 0;
  private skip: Position | undefined;
  private failure: Error | undefined;
  private wake = (): void => undefined;
  private readonly deadline: NodeJS.Timeout;
  private ended = false;

  /** The client gives its reads no deadline. Ours covers a whole read, or a subscription until it is confirmed. */
  constructor(
    private readonly source: Source,
    private readonly cancel: () => Promise<void>,
    deadlineMs: number,
  ) {
    this.deadline = setTimeout(() => {
      this.end(new DeadlineExceededError(undefined, `no answer in ${deadlineMs} ms`));
    }, deadlineMs);
    source.on('confirmation', () => clearTimeout(this.deadline));
    source.on('error', (error) => this.end(error));
    source.on('end', () => this.end());
    source.on('data', ({ event }: ResolvedEvent) => {
      if (!event || this.ended) return;
      const { skip } = this;
      if (skip && event.position?.commit === skip.commit && event.position.prepare === skip.prepare) return;
      this.records.push(event);
      this.bytes += event.isJson ? 0 : (event.data as Uint8Array).length;
      this.bytes += (event.metadata as Header | undefined)?.attachedBytes ?? 0;
      if (this.full) source.pause();
      this.wake();
    });
  }

  /** Waits for a full batch or the end. The event at `skip` is left out, and takes no room. */
  async page(skip?: Position): Promise<{ records: RecordedEvent[]; full: boolean }> {
    this.skip = skip;
    while (!this.full && !this.ended) await this.change();
    const { records, full, failure } = this;
    this.stop();
    if (failure) throw failure;
    return { records, full };
  }

  /** Waits for anything. Empty at the end. */
  async next(): Promise<RecordedEvent[]> {
    while (this.records.length === 0 && !this.ended) await this.change();
    // Lets the rest of the same network packet in.
    await nextTurn();
    const { records } = this;
    if (records.length === 0 && this.failure) throw this.failure;
    this.records = [];
    this.bytes = 0;
    this.source.resume();
    return records;
  }

  stop(): void {
    this.end();
    // It rejects if no connection was ever made, which the error event has already told.
    this.cancel().catch(() => undefined);
  }

  private get full(): boolean {
    return this.records.length >= BATCH_EVENTS || this.bytes >= BATCH_CHARACTERS;
  }

  private change(): Promise<void> {
    return new Promise((resolve) => (this.wake = resolve));
  }

  private end(failure?: Error): void {
    if (this.ended) return;
    this.ended = true;
    this.failure = failure;
    clearTimeout(this.deadline);
    this.wake();
  }
}
