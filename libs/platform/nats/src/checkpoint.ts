import { JetStreamApiCodes, JetStreamApiError, type JetStreamManager } from '@nats-io/jetstream';
import { Kvm } from '@nats-io/kv';
import { buckets } from '@kulkutie/contracts';
import { KvEntry } from './key-value';

/** The last message of a stream that a service has wholly dealt with. */
export interface StreamCheckpoint {
  readonly stream: string;
  readonly sequence: number;
  /** When JetStream stored that message, which tells a stream from an earlier one of the same name. */
  readonly at: number;
  /** If that message is not yet wholly dealt with: how many of its items are. */
  readonly items?: number;
}

function unlessMissing(error: unknown): undefined {
  if (error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound) return undefined;
  throw error;
}

/** For those who only look. It creates nothing. */
export async function loadCheckpoint<Checkpoint>(
  jsm: JetStreamManager,
  service: string,
): Promise<Checkpoint | undefined> {
  const bucket = await new Kvm(jsm.jetstream()).open(buckets.checkpoints);
  return new KvEntry<Checkpoint>(bucket, service).get().catch(unlessMissing);
}

/** Version 0.1.0 kept checkpoints in a stream. Those of miku and conflicts were messages of the destination `all`. */
export async function loadLegacyCheckpoint(
  jsm: JetStreamManager,
  service: string,
): Promise<StreamCheckpoint | undefined> {
  const query = { last_by_subj: `kulkutie.checkpoint.${service}` };
  return (await jsm.streams.getMessage('KULKUTIE_CHECKPOINTS', query).catch(unlessMissing))?.json();
}

/** Undefined if the message is gone, or the stream has been made anew. */
export async function messageAt(
  jsm: JetStreamManager,
  { stream, sequence, at }: StreamCheckpoint,
): Promise<Awaited<ReturnType<JetStreamManager['streams']['getMessage']>> | undefined> {
  const message = await jsm.streams.getMessage(stream, { seq: sequence }).catch(unlessMissing);
  return message?.time.getTime() === at ? message : undefined;
}

/** The sequence to read from. If the checkpoint's message is gone, all that the stream holds may be new. */
export async function resumeSequence(
  jsm: JetStreamManager,
  checkpoint: StreamCheckpoint | undefined,
): Promise<number> {
  if (!checkpoint || !(await messageAt(jsm, checkpoint))) return 1;
  return checkpoint.sequence + (checkpoint.items === undefined ? 1 : 0);
}

/** Frees a queue's space, unless it is a new queue, whose sequences mean other messages. The checkpoint's own stays. */
export async function trimBefore(
  jsm: JetStreamManager,
  checkpoint: StreamCheckpoint,
  filter?: string,
): Promise<void> {
  // nats-server 2.9 takes a purge up to sequence 1 as a purge of everything.
  if (checkpoint.sequence > 1 && (await messageAt(jsm, checkpoint))) {
    await jsm.streams.purge(checkpoint.stream, { seq: checkpoint.sequence, filter });
  }
}
