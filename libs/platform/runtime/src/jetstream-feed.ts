import {
  type Checkpoint,
  type Delivery,
  ensureStream,
  loadCheckpoint,
  maintainStream,
  OrderedReader,
  resumeSequence,
  saveCheckpoint,
  type StreamPlan,
  streamPlans,
  trimBefore,
} from '@kulkutie/nats';
import type { Settings } from '@kulkutie/settings';
import type { Feed, Shift } from './shift';
import { WriteBehind } from './write-behind';

const CHECKPOINT_MILLIS = 200;
const MAX_UNTRIMMED_BYTES = 16 * 1024 * 1024;
/** About what JetStream stores with a message, beside its data. */
const OVERHEAD_BYTES = 200;

/**
 * Reads a JetStream stream from the service's checkpoint. `prepare` runs at the start of each shift.
 * A stream with a size limit is this service's queue: what has been dealt with is removed from it.
 */
export function jetStreamFeed(
  planOf: (settings: Settings) => StreamPlan,
  prepare?: (shift: Shift) => Promise<unknown>,
): Feed<Delivery> {
  return async (shift, handle) => {
    const { nats, jsm, settings, name, tally } = shift.context;
    const plan = planOf(settings);
    const trimAtBytes = plan.max_bytes ? Math.min(plan.max_bytes / 8, MAX_UNTRIMMED_BYTES) : Infinity;
    await (plan.max_bytes ? maintainStream : ensureStream)(jsm, plan);
    await ensureStream(jsm, streamPlans.checkpoints(settings));
    await prepare?.(shift);

    let done: Checkpoint | undefined = await loadCheckpoint(jsm, name);
    const from = await resumeSequence(jsm, done);
    if (done && from > 1 && plan.max_bytes) await trimBefore(jsm, done);
    let untrimmedBytes = 0;
    const checkpoints = new WriteBehind(
      CHECKPOINT_MILLIS,
      async () => done && saveCheckpoint(jsm, name, done),
    );

    const reader = await OrderedReader.open(nats, jsm, plan.name, from);
    shift.working();
    try {
      for await (const batch of reader.batches(AbortSignal.any([shift.signal, checkpoints.failed]))) {
        const last = batch.at(-1) as Delivery;
        tally.lag = batch.length + last.pending;
        tally.lagSeconds = Math.max(0, Date.now() - (batch[0] as Delivery).at) / 1000;
        await handle(batch);
        tally.lag = last.pending;
        if (last.pending === 0) tally.lagSeconds = 0;

        done = { stream: plan.name, sequence: last.sequence, at: last.at };
        checkpoints.schedule();
        for (const { data } of batch) untrimmedBytes += data.length + OVERHEAD_BYTES;
        if (untrimmedBytes >= trimAtBytes) {
          // Space is freed first, as on a full disk the checkpoint needs some.
          await trimBefore(jsm, done);
          untrimmedBytes = 0;
        }
      }
    } finally {
      await checkpoints.flush();
    }
  };
}
