import { codeOf } from '@kulkutie/errors';
import type { EventLog, Position, Reading, StoredEvent } from './event-log.port';
import { isFirstRules } from './order-digest';
import { WriteBehind } from './write-behind';

/** A position, and the event there, by which another log or an older copy is noticed. */
export type LogCheckpoint = Pick<StoredEvent, 'position' | 'stream' | 'revision' | 'hash'>;

export function checkpointAt({ position, stream, revision, hash }: LogCheckpoint): LogCheckpoint {
  return { position, stream, revision, hash };
}

export async function isInLog(log: EventLog, checkpoint: LogCheckpoint): Promise<boolean> {
  const [event] = await log.read(checkpoint.stream, { from: checkpoint.revision, limit: 1, parts: 'none' });
  return event?.hash === checkpoint.hash && event.position === checkpoint.position;
}

/** Runs one event's share of the work. If that throws, the event is set aside and the result is undefined. */
export type Guard = <T>(eventId: string, work: () => T) => T | undefined;
export type SetAsideHandler = (eventId: string, error: unknown) => unknown;

export interface ProcessorOptions {
  readonly checkpoint: {
    /** The position to go on after. Undefined is the start of the log. */
    load(): Position | undefined | Promise<Position | undefined>;
    /** Called a little after a batch. Leave it out where handling a batch itself moves the checkpoint. */
    save?(checkpoint: LogCheckpoint): Promise<void>;
  };
  /** Gets every event in order, at least once. An error ends the run, and nothing is passed over. */
  handle(events: StoredEvent[], guard: Guard): unknown;
  /** Raises the alarm for an event on which guarded work threw. */
  readonly setAside?: SetAsideHandler;
  /** The types and parts that `handle` needs. */
  readonly reading?: Reading;
  /** Where batches come from. By default, `follow` of the log, with `reading`. */
  source?(after: Position | undefined, signal: AbortSignal): AsyncIterable<StoredEvent[]>;
}

export interface Lag {
  /** Events up to the log's end. A store that cannot count them tells of one batch at most. */
  readonly lag: number;
  /** How long the oldest of them has been in the log. Its time in an input queue is not this reader's lag. */
  readonly lagSeconds: number;
}

export const NO_LAG: Lag = { lag: 0, lagSeconds: 0 };
export const CHECKPOINT_MILLIS = 200;

/** The one way to follow the log. */
export class LogProcessor {
  private reached: { position: Position | undefined } | undefined;

  constructor(
    private readonly log: EventLog,
    private readonly options: ProcessorOptions,
  ) {}

  /** Until the signal or the source ends it. After an error it may be run again, and goes on from its checkpoint. */
  async run(signal = new AbortController().signal): Promise<void> {
    const { checkpoint, handle, setAside, reading } = this.options;
    const source = this.options.source ?? ((after, until) => this.log.follow(after, until, reading));
    const reached = (this.reached = { position: await checkpoint.load() });
    let last: StoredEvent | undefined;
    const saves = new WriteBehind(
      CHECKPOINT_MILLIS,
      async () => last && checkpoint.save?.(checkpointAt(last)),
    );
    try {
      for await (const events of source(reached.position, AbortSignal.any([signal, saves.failed]))) {
        if (signal.aborted) return;
        await guarded((guard) => handle(events, guard), setAside);
        last = events.at(-1) ?? last;
        reached.position = last?.position ?? reached.position;
        if (checkpoint.save) saves.schedule();
      }
    } finally {
      await saves.flush();
    }
  }

  /** Asks the log, so it also holds for a processor that is stuck or has failed. */
  async lag(): Promise<Lag> {
    return this.reached ? lagBehind(this.log, this.reached.position) : NO_LAG;
  }
}

export async function lagBehind(log: EventLog, position: Position | undefined): Promise<Lag> {
  for await (const events of log.readAll(position, { parts: 'none' })) {
    // Imported events and the first rules bear times from before this log.
    const oldest = events.find((event) => !event.imported && !isFirstRules(event));
    return {
      lag: (await log.countAfter?.(position)) ?? events.length,
      lagSeconds: oldest ? Math.max(0, Date.now() - oldest.recordedAt) / 1000 : 0,
    };
  }
  return NO_LAG;
}

/** A fault of the disk means trying again. Any other would come back for ever, and block what is behind it. */
export async function guarded<T>(
  task: (guard: Guard) => T | Promise<T>,
  setAside: SetAsideHandler | undefined,
): Promise<T> {
  const failures = new Map<string, unknown>();
  const result = await task((eventId, work) => {
    try {
      return work();
    } catch (error) {
      if (!setAside || /^SQLITE_(?!CONSTRAINT|MISMATCH)/.test(codeOf(error))) throw error;
      failures.set(eventId, error);
      return undefined;
    }
  });
  for (const [eventId, error] of failures) await setAside?.(eventId, error);
  return result;
}
