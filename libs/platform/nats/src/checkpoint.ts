import type { JetStreamManager } from '@nats-io/jetstream';
import { jetStreams, subjects } from '@kulkutie/contracts';

/** The last message that a service has wholly dealt with: its acknowledgement floor. */
export interface Checkpoint {
  readonly stream: string;
  readonly sequence: number;
  /** When JetStream stored that message, which tells a stream from an earlier one of the same name. */
  readonly at: number;
}

export async function loadCheckpoint(
  jsm: JetStreamManager,
  service: string,
): Promise<Checkpoint | undefined> {
  const stored = await jsm.streams.getMessage(jetStreams.checkpoints, {
    last_by_subj: subjects.checkpoint(service),
  });
  return stored?.json<Checkpoint>();
}

export async function saveCheckpoint(
  jsm: JetStreamManager,
  service: string,
  checkpoint: Checkpoint,
): Promise<void> {
  await jsm.jetstream().publish(subjects.checkpoint(service), JSON.stringify(checkpoint));
}

/** The sequence to read from. If the checkpoint's message is gone, all that the stream holds may be new. */
export async function resumeSequence(
  jsm: JetStreamManager,
  checkpoint: Checkpoint | undefined,
): Promise<number> {
  if (!checkpoint) return 1;
  const message = await jsm.streams.getMessage(checkpoint.stream, { seq: checkpoint.sequence });
  return message?.time.getTime() === checkpoint.at ? checkpoint.sequence + 1 : 1;
}

/** Frees a queue's space. The checkpoint's own message stays, for `resumeSequence`. */
export async function trimBefore(jsm: JetStreamManager, checkpoint: Checkpoint): Promise<void> {
  // nats-server 2.9 takes a purge up to sequence 1 as a purge of everything.
  if (checkpoint.sequence > 1) await jsm.streams.purge(checkpoint.stream, { seq: checkpoint.sequence });
}
