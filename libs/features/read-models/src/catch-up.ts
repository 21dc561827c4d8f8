import { setTimeout as sleep } from 'node:timers/promises';
import {
  type EventLog,
  isInLog,
  type LogCheckpoint,
  LogProcessor,
  type SetAsideHandler,
  type StoredEvent,
  timeOf,
} from '@kulkutie/event-log';
import { isBusy, isDamage, ModelFile } from './model-file';
import { project } from './projection';

/** A transaction rewrites each index page that it touches, so big ones cost much less for each event. */
const BATCH_EVENTS = 4000;
const BATCH_CHARACTERS = 4_000_000;

export interface BuildProgress {
  readonly events: number;
  /** The time of the last event that was read. */
  readonly time?: string;
}

export interface BuildOptions {
  readonly onProgress?: (progress: BuildProgress) => void;
  readonly signal?: AbortSignal;
  /** Told of each event that could not be projected. Those behind it go on either way. */
  readonly setAside?: SetAsideHandler;
}

/** Opens a file if it is whole and its checkpoint is an event of this log. */
export async function openIfUsable(path: string | undefined, log: EventLog): Promise<ModelFile | undefined> {
  if (path === undefined) return undefined;
  let file: ModelFile | undefined;
  try {
    file = await whenFree(() => new ModelFile(path));
    const checkpoint = file.checkpoint();
    if (checkpoint.position === null || (await isInLog(log, checkpoint as LogCheckpoint))) return file;
  } catch (error) {
    if (!isDamage(error)) {
      file?.close();
      throw error;
    }
  }
  file?.close();
  return undefined;
}

/** Projects the log from a file's checkpoint to its end. */
export async function catchUp(file: ModelFile, log: EventLog, options: BuildOptions = {}): Promise<void> {
  const { onProgress, signal, setAside = () => undefined } = options;
  await new LogProcessor(log, {
    checkpoint: { load: () => file.checkpoint().position ?? undefined },
    source: (after) => inBigBatches(log.readAll(after), signal),
    async handle(events, guard) {
      await whenFree(() => project(file, events, guard));
      const time = timeOf(events.at(-1) as StoredEvent);
      onProgress?.({ events: file.checkpoint().seq, time: time ? new Date(time).toISOString() : undefined });
    },
    setAside,
  }).run();
  if (!file.checkpoint().complete) await whenFree(() => file.sql('UPDATE checkpoint SET complete = 1').run());
}

async function* inBigBatches(
  batches: AsyncIterable<StoredEvent[]>,
  signal?: AbortSignal,
): AsyncGenerator<StoredEvent[]> {
  const pending: StoredEvent[] = [];
  let characters = 0;
  for await (const batch of batches) {
    signal?.throwIfAborted();
    pending.push(...batch);
    for (const { data, meta } of batch) characters += data.length + meta.length;
    if (pending.length < BATCH_EVENTS && characters < BATCH_CHARACTERS) continue;
    characters = 0;
    yield pending.splice(0);
  }
  if (pending.length > 0) yield pending;
}

/** Waits out another writer's transaction, but not for ever: that writer may be frozen. */
async function whenFree<Result>(work: () => Result): Promise<Result> {
  const deadline = Date.now() + 4000;
  for (;;) {
    try {
      return work();
    } catch (error) {
      if (!isBusy(error) || Date.now() > deadline) throw error;
      await sleep(20);
    }
  }
}
