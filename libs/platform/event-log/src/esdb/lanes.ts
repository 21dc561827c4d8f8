import type { Append, SealedEvent } from '../event-log.port';

/** The server allows 100 calls at a time on a connection, and reads need some of them. */
const CONCURRENT_LANES = 64;

/** Stores appends so that lanes overlap, and yet each lane and each stream keeps its order. Settles only when nothing is under way. */
export async function storeInLanes(
  appends: readonly Append[],
  store: (appends: readonly (readonly SealedEvent[])[]) => Promise<void>,
): Promise<void> {
  for (const lanes of phasesOf(appends)) {
    const waiting = lanes.values();
    const failures: unknown[] = [];
    const work = async (): Promise<void> => {
      for (const lane of waiting) {
        if (failures.length > 0) return;
        await store(lane).catch((error: unknown) => failures.push(error));
      }
    };
    await Promise.all(Array.from({ length: Math.min(lanes.size, CONCURRENT_LANES) }, work));
    if (failures.length > 0) throw failures[0];
  }
}

type Phase = Map<string | undefined, (readonly SealedEvent[])[]>;

/** Within a phase no two lanes touch one stream, and appends with no lane have their phase to themselves. */
function* phasesOf(appends: readonly Append[]): Iterable<Phase> {
  let phase: Phase = new Map();
  const laneOfStream = new Map<string, string | undefined>();
  for (const { events, lane } of appends) {
    const stream = events[0]?.stream;
    if (stream === undefined) continue;
    if ((lane === undefined) !== phase.has(undefined) || (laneOfStream.get(stream) ?? lane) !== lane) {
      yield phase;
      phase = new Map();
      laneOfStream.clear();
    }
    laneOfStream.set(stream, lane);
    const queue = phase.get(lane) ?? [];
    queue.push(events);
    phase.set(lane, queue);
  }
  yield phase;
}
