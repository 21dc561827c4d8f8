import { setImmediate as nextTurn } from 'node:timers/promises';
import { STUB } from '@kulkutie/contracts';
import {
  archiveOf,
  type EventLog,
  isInLog,
  type LogCheckpoint,
  LogProcessor,
  numberAt,
  type Position,
  type SetAsideHandler,
  type StoredEvent,
  timeOf,
} from '@kulkutie/event-log';
import { isDamage, ModelFile, whenFree } from './model-file';
import { project } from './projection';
import { noteArchive } from './shrink';

/** A transaction rewrites each index page that it touches, so big ones cost much less for each event. */
const BIG = { events: 4000, characters: 4_000_000 };
const SMALL = { events: 500, characters: 400_000 };

export interface BuildProgress {
  readonly events: number;
  /** The time of the last event that was read. */
  readonly time?: string;
  /** At the pace so far. */
  readonly secondsLeft?: number;
}

export interface BuildOptions {
  readonly onProgress?: (progress: BuildProgress) => void;
  readonly signal?: AbortSignal;
  /** In a service, which has other work: small transactions, each in its turn. */
  readonly inTurns?: boolean;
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
  const { onProgress, signal, inTurns, setAside = () => undefined } = options;
  const estimate = onProgress && (await startEstimate(log, file.checkpoint().position ?? undefined));
  await new LogProcessor(log, {
    checkpoint: { load: () => file.checkpoint().position ?? undefined },
    source: (after) => regrouped(log.readAll(after), inTurns ? SMALL : BIG, signal),
    async handle(events, guard) {
      // Every read waits for this, so it does not queue behind the long ones.
      if (inTurns) await nextTurn();
      const isNumbered = log.thin !== undefined;
      const hasGap = isNumbered && numberAt(events.at(-1)?.position) - file.checkpoint().seq > events.length;
      const archive = hasGap || events.some(({ type }) => type === STUB) ? await archiveOf(log) : undefined;
      if (archive) await whenFree(() => noteArchive(file, archive));
      await whenFree(() => project(file, events, guard, isNumbered));
      const time = timeOf(events.at(-1) as StoredEvent);
      onProgress?.({
        events: file.checkpoint().seq,
        time: time ? new Date(time).toISOString() : undefined,
        secondsLeft: estimate?.(events),
      });
    },
    setAside,
  }).run();
  if (!file.checkpoint().complete) await whenFree(() => file.sql('UPDATE checkpoint SET complete = 1').run());
}

/** Goes by the number of events where the store can count them, and else by their times of recording. */
async function startEstimate(
  log: EventLog,
  after?: Position,
): Promise<(batch: StoredEvent[]) => number | undefined> {
  const began = performance.now();
  const total = await log.countAfter?.(after);
  const end = total === undefined ? ((await log.last())?.recordedAt ?? 0) : 0;
  let [done, start] = [0, 0];
  return (batch) => {
    done += batch.length;
    const reached = batch.at(-1)?.recordedAt ?? 0;
    start ||= reached;
    const share = total === undefined ? (reached - start) / (end - start) : done / total;
    return share > 0 ? Math.max(0, ((performance.now() - began) / 1000) * (1 / share - 1)) : undefined;
  };
}

/** To follow a count of events in a sentence. Empty while there is no estimate. */
export function timeLeft({ secondsLeft: seconds }: Pick<BuildProgress, 'secondsLeft'>): string {
  if (seconds === undefined) return '';
  return `, about ${seconds < 120 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`} left`;
}

async function* regrouped(
  batches: AsyncIterable<StoredEvent[]>,
  limit: typeof BIG,
  signal?: AbortSignal,
): AsyncGenerator<StoredEvent[]> {
  const pending: StoredEvent[] = [];
  let characters = 0;
  for await (const batch of batches) {
    signal?.throwIfAborted();
    for (const event of batch) {
      characters += event.data.length + event.meta.length;
      if (pending.push(event) < limit.events && characters < limit.characters) continue;
      characters = 0;
      yield pending.splice(0);
    }
  }
  if (pending.length > 0) yield pending;
}
