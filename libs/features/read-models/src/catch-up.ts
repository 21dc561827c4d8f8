import { setTimeout as sleep } from 'node:timers/promises';
import type { EventLog, StoredEvent } from '@kulkutie/event-log';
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
}

/** Opens a file if it is whole and its checkpoint is an event of this log. */
export async function openIfUsable(path: string | undefined, log: EventLog): Promise<ModelFile | undefined> {
  if (path === undefined) return undefined;
  let file: ModelFile | undefined;
  try {
    file = await whenFree(() => new ModelFile(path));
    const { position, stream, revision, hash } = file.checkpoint();
    if (stream === null || revision === null) return file;
    const [event] = await log.read(stream, { from: revision, limit: 1 });
    if (event?.hash === hash && event.position === position) return file;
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
  let pending: StoredEvent[] = [];
  let characters = 0;
  const flush = async (complete: boolean): Promise<void> => {
    await whenFree(() => project(file, pending, complete));
    const last = pending.at(-1);
    const time = last && (JSON.parse(last.meta) as { time: string }).time;
    options.onProgress?.({ events: file.checkpoint().seq, time });
    pending = [];
    characters = 0;
  };
  for await (const batch of log.readAll(file.checkpoint().position ?? undefined)) {
    options.signal?.throwIfAborted();
    pending.push(...batch);
    for (const { data, meta } of batch) characters += data.length + meta.length;
    if (pending.length >= BATCH_EVENTS || characters >= BATCH_CHARACTERS) await flush(false);
  }
  await flush(true);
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
