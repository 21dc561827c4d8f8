import type { JetStreamManager, StoredMsg, StreamInfo } from '@nats-io/jetstream';
import { type InputTally, jetStreams, type Receipt } from '@kulkutie/contracts';
import { unlessNoStream } from './streams';
import { whyUnwritable } from './write-test';

/** The durable consumer on each sender's queue. What it has acknowledged has its verdicts in the log. */
export const INGEST_CONSUMER = 'ingest';

export type Waiting = Pick<InputTally, 'waiting' | 'waitingBytes' | 'waitingSeconds'>;

/** Undefined for a stream that is no sender's queue. */
export function senderOfQueue({ config: { name } }: StreamInfo): string | undefined {
  const prefix = jetStreams.in('');
  return name.startsWith(prefix) ? name.slice(prefix.length) : undefined;
}

/** By sender. */
export async function listQueues(jsm: JetStreamManager): Promise<Map<string, StreamInfo>> {
  const queues = new Map<string, StreamInfo>();
  for await (const stream of jsm.streams.list()) {
    const sender = senderOfQueue(stream);
    if (sender) queues.set(sender, stream);
  }
  return queues;
}

/** What has no verdicts yet, by JetStream's word and not a service's. With no consumer that answers, all of it. */
export async function waitingIn(jsm: JetStreamManager, { config, state }: StreamInfo): Promise<Waiting> {
  const consumer =
    state.messages > 0
      ? await jsm.consumers.info(config.name, INGEST_CONSUMER).catch(() => undefined)
      : undefined;
  const next = Math.max((consumer?.ack_floor.stream_seq ?? 0) + 1, state.first_seq);
  const waiting = Math.min(state.messages, state.last_seq - next + 1);
  if (waiting <= 0) return { waiting: 0, waitingBytes: 0, waitingSeconds: 0 };
  const oldest = next > state.first_seq ? await firstFrom(jsm, config.name, next) : undefined;
  // If it is gone by now, it has had its verdicts.
  const since = oldest === undefined ? Date.parse(state.first_ts) : (oldest?.time.getTime() ?? Infinity);
  return {
    waiting,
    waitingBytes: Math.round((state.bytes * waiting) / state.messages),
    waitingSeconds: Math.max(0, Date.now() - since) / 1000,
  };
}

/** The first message at or after a sequence. The client's types lack this request, which the server has. */
export function firstFrom(
  jsm: JetStreamManager,
  stream: string,
  seq: number,
  filter = '>',
): Promise<StoredMsg | null> {
  const request = { seq, next_by_subj: filter };
  return jsm.streams.getMessage(stream, request);
}

/** Undefined if the payload is gone, or the stream has been made anew and its sequences mean other payloads. */
export async function payloadAt(
  jsm: JetStreamManager,
  stream: string,
  { sequence, at }: Pick<Receipt, 'sequence' | 'at'>,
): Promise<Uint8Array | undefined> {
  const message = await jsm.streams.getMessage(stream, { seq: sequence }).catch(unlessNoStream);
  return message?.time.getTime() === at ? message.data : undefined;
}

/** The queues that take no writes, and how many there are in all. */
export async function unwritableQueues(
  jsm: JetStreamManager,
): Promise<{ unwritable: StreamInfo[]; of: number }> {
  const queues = [...(await listQueues(jsm)).values()];
  const refusals = await Promise.all(queues.map((queue) => whyUnwritable(jsm, queue)));
  return { unwritable: queues.filter((_, index) => refusals[index]), of: queues.length };
}
