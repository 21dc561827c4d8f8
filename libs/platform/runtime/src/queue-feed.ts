import type { Provider } from '@nestjs/common';
import { CHECKPOINT_MILLIS, WriteBehind } from '@kulkutie/event-log';
import {
  KvEntry,
  loadLegacyCheckpoint,
  maintainStream,
  openBucket,
  OrderedReader,
  resumeSequence,
  type StreamCheckpoint,
  type StreamMessage,
  type StreamPlan,
  trimBefore,
} from '@kulkutie/nats';
import type { Settings } from '@kulkutie/settings';
import { ServiceContext } from './service-context';
import { Term } from './term';
import { type Dispatch, Feed } from './transport';

const MAX_UNTRIMMED_BYTES = 16 * 1024 * 1024;
/** About what JetStream stores with a message, beside its data. */
const OVERHEAD_BYTES = 200;

export const storedBytesOf = ({ data }: StreamMessage): number => data.length + OVERHEAD_BYTES;

/** A queue is trimmed each time that this much has been dealt with. */
export const trimAtBytesOf = (plan: StreamPlan): number =>
  Math.min((plan.max_bytes ?? Infinity) / 8, MAX_UNTRIMMED_BYTES);

/** Dispatches a JetStream queue's messages by subject, and removes those that have been dealt with. */
export function queueFeed(planOf: (settings: Settings) => StreamPlan): Provider {
  return {
    provide: Feed,
    inject: [ServiceContext, Term],
    useFactory: (context: ServiceContext, term: Term): Feed => ({
      run: (dispatch) => consume(context, term, planOf(context.settings), dispatch),
    }),
  };
}

async function consume(
  context: ServiceContext,
  term: Term,
  plan: StreamPlan,
  dispatch: Dispatch,
): Promise<void> {
  const { nats, jsm, settings, name, tally } = context;
  await maintainStream(jsm, plan);
  const entry = new KvEntry<StreamCheckpoint>(await openBucket(jsm, settings, 'checkpoints'), name);
  let done = (await entry.get()) ?? (await loadLegacyCheckpoint(jsm, name));
  if (done) await trimBefore(jsm, done);
  let untrimmedBytes = 0;
  const saves = new WriteBehind(CHECKPOINT_MILLIS, async () => done && entry.set(done));

  const reader = await OrderedReader.open(nats, jsm, plan.name, await resumeSequence(jsm, done));
  term.working();
  try {
    for await (const batch of reader.batches(AbortSignal.any([term.signal, saves.failed]))) {
      const last = batch.at(-1) as StreamMessage;
      tally.lag = batch.length + last.pending;
      tally.lagSeconds = Math.max(0, Date.now() - (batch[0] as StreamMessage).at) / 1000;
      await dispatch(batch, ({ subject }) => subject);
      tally.lag = last.pending;
      if (last.pending === 0) tally.lagSeconds = 0;

      done = { stream: plan.name, sequence: last.sequence, at: last.at };
      saves.schedule();
      for (const message of batch) untrimmedBytes += storedBytesOf(message);
      if (untrimmedBytes >= trimAtBytesOf(plan)) {
        // Space is freed first, as on a full disk the checkpoint needs some.
        await trimBefore(jsm, done);
        untrimmedBytes = 0;
      }
    }
  } finally {
    await saves.flush();
  }
}
