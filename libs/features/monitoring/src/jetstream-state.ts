import type { ConsumerInfo, JetStreamManager, StreamInfo } from '@nats-io/jetstream';
import { millis } from '@nats-io/transport-node';
import { ALL, jetStreams, type ServiceName } from '@kulkutie/contracts';
import {
  leaseOf,
  POSITION_HEADER,
  senderOfQueue,
  type Waiting,
  waitingIn,
  whyUnwritable,
} from '@kulkutie/nats';
import type { Backlog, ConsumerStatus, DestinationStatus, QueueStatus } from './platform-status';

export interface JetStreamState {
  readonly destinations: readonly DestinationStatus[];
  readonly queues: readonly QueueStatus[];
  readonly backlogs: Partial<Record<ServiceName, Backlog>>;
  /** By sender. */
  readonly waits: ReadonlyMap<string, Waiting>;
}

/** What they have yet to read is also at the destination `all`. */
const FOLLOWERS: readonly ServiceName[] = ['miku', 'conflicts'];

const EXPIRING_AT = 0.9;

async function consumerOf(
  jsm: JetStreamManager,
  { name, config, delivered, ack_floor, num_pending, num_ack_pending }: ConsumerInfo,
  { name: stream, max_age }: StreamInfo['config'],
  { first_seq, first_ts }: StreamInfo['state'],
): Promise<ConsumerStatus> {
  const lag = num_pending + num_ack_pending;
  const filters = config.filter_subject ? [config.filter_subject] : config.filter_subjects;
  // With a filter, what it has passed over may not have been meant for it.
  const expired = filters ? 0 : first_seq - 1 - delivered.stream_seq;
  if (expired > 0) return { name, lag, expired };
  const isOld = (at: number): boolean => max_age > 0 && Date.now() - at > millis(max_age) * EXPIRING_AT;
  if (lag === 0 || !isOld(Date.parse(first_ts))) return { name, lag };
  // Before its first acknowledgement, the floor is 0 even for one that began at the end.
  const seq = Math.max(ack_floor.stream_seq, delivered.stream_seq - num_ack_pending) + 1;
  for (const next_by_subj of filters ?? ['>']) {
    const request = { seq, next_by_subj };
    const oldest = await jsm.streams.getMessage(stream, request);
    if (oldest && isOld(oldest.time.getTime())) return { name, lag, expiring: true };
  }
  return { name, lag };
}

async function queueOf(jsm: JetStreamManager, info: StreamInfo): Promise<QueueStatus> {
  const { config, state } = info;
  const refusal = await whyUnwritable(jsm, info);
  return { name: config.name, bytes: state.bytes, maxBytes: config.max_bytes, refusal };
}

async function destinationOf(
  jsm: JetStreamManager,
  { config, state }: StreamInfo,
): Promise<DestinationStatus> {
  const consumers: ConsumerStatus[] = [];
  for await (const consumer of state.consumer_count > 0 ? jsm.consumers.list(config.name) : []) {
    // The others belong to the services and to `tail`, and linger for a while after their reader has gone.
    if (!consumer.config.durable_name) continue;
    consumers.push(await consumerOf(jsm, consumer, config, state));
  }
  return {
    name: config.name.slice(jetStreams.out('').length),
    messages: state.messages,
    bytes: state.bytes,
    lastAt: state.messages > 0 ? new Date(state.last_ts).toISOString() : undefined,
    lag: Math.max(0, ...consumers.map(({ lag }) => lag)),
    consumers,
  };
}

/** The first message of `all` that is past a position in the log, by binary search. */
async function sequenceAfter(
  jsm: JetStreamManager,
  { config, state }: StreamInfo,
  position: string,
): Promise<number> {
  let [low, high] = [Math.max(state.first_seq, 1), state.last_seq];
  while (low <= high) {
    const seq = Math.floor((low + high) / 2);
    const message = await jsm.streams.getMessage(config.name, { seq });
    if ((message?.header.get(POSITION_HEADER) ?? '') > position) high = seq - 1;
    else low = seq + 1;
  }
  return low;
}

/** What waits behind a service's checkpoint, which holds whether or not the service is there to tell. */
async function backlogOf(jsm: JetStreamManager, service: string, feed: StreamInfo): Promise<Backlog> {
  const next = await sequenceAfter(jsm, feed, (await leaseOf(jsm, service))?.position ?? '');
  const seq = Math.max(next, feed.state.first_seq);
  const lag = Math.max(0, feed.state.last_seq - seq + 1);
  const oldest = lag > 0 ? await jsm.streams.getMessage(feed.config.name, { seq }) : null;
  return { lag, lagSeconds: oldest ? Math.max(0, Date.now() - oldest.time.getTime()) / 1000 : 0 };
}

export async function readJetStreamState(
  jsm: JetStreamManager,
  idle: readonly ServiceName[],
): Promise<JetStreamState> {
  const streams: StreamInfo[] = [];
  for await (const stream of jsm.streams.list()) streams.push(stream);
  const inputs = streams.filter(senderOfQueue);
  const outputs = streams.filter(({ config }) => config.name.startsWith(jetStreams.out('')));
  const waits = await Promise.all(
    inputs.map(async (queue) => [senderOfQueue(queue) ?? '', await waitingIn(jsm, queue)] as const),
  );

  const backlogs: JetStreamState['backlogs'] = {};
  const all = outputs.find(({ config }) => config.name === jetStreams.out(ALL));
  for (const service of idle)
    if (all && FOLLOWERS.includes(service)) backlogs[service] = await backlogOf(jsm, service, all);
  if (idle.includes('ingest')) {
    backlogs.ingest = {
      lag: waits.reduce((sum, [, { waiting }]) => sum + waiting, 0),
      lagSeconds: Math.max(0, ...waits.map(([, { waitingSeconds }]) => waitingSeconds)),
    };
  }
  return {
    backlogs,
    waits: new Map(waits),
    destinations: await Promise.all(outputs.map((stream) => destinationOf(jsm, stream))),
    queues: await Promise.all(inputs.map((stream) => queueOf(jsm, stream))),
  };
}
