import type { JetStreamManager, StreamInfo } from '@nats-io/jetstream';
import { ALL, jetStreams, type ServiceName } from '@kulkutie/contracts';
import { loadCheckpoint, resumeSequence } from '@kulkutie/nats';
import type { Backlog, ConsumerStatus, DestinationStatus, QueueStatus } from './platform-status';

export interface JetStreamState {
  readonly destinations: readonly DestinationStatus[];
  readonly queues: readonly QueueStatus[];
  readonly backlogs: Partial<Record<ServiceName, Backlog>>;
}

const FEEDS: Partial<Record<ServiceName, string>> = {
  ingest: jetStreams.in,
  validation: jetStreams.decoded,
  miku: jetStreams.out(ALL),
  conflicts: jetStreams.out(ALL),
};

async function destinationOf(
  jsm: JetStreamManager,
  { config, state }: StreamInfo,
): Promise<DestinationStatus> {
  const consumers: ConsumerStatus[] = [];
  for await (const consumer of state.consumer_count > 0 ? jsm.consumers.list(config.name) : []) {
    // The others belong to the services and to `tail`, and linger for a while after their reader has gone.
    if (!consumer.config.durable_name) continue;
    consumers.push({ name: consumer.name, lag: consumer.num_pending + consumer.num_ack_pending });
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

/** What waits behind a service's checkpoint, which holds whether or not the service is there to tell. */
async function backlogOf(
  jsm: JetStreamManager,
  service: string,
  feed: StreamInfo,
  hasCheckpoints: boolean,
): Promise<Backlog> {
  const checkpoint = hasCheckpoints ? await loadCheckpoint(jsm, service) : undefined;
  const seq = Math.max(await resumeSequence(jsm, checkpoint), feed.state.first_seq);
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
  const named = (name: string | undefined): StreamInfo | undefined =>
    streams.find(({ config }) => config.name === name);

  const backlogs: JetStreamState['backlogs'] = {};
  for (const service of idle) {
    const feed = named(FEEDS[service]);
    if (feed) backlogs[service] = await backlogOf(jsm, service, feed, Boolean(named(jetStreams.checkpoints)));
  }
  const outputs = streams.filter(({ config }) => config.name.startsWith(jetStreams.out('')));
  return {
    backlogs,
    destinations: await Promise.all(outputs.map((stream) => destinationOf(jsm, stream))),
    queues: [jetStreams.in, jetStreams.decoded]
      .flatMap((name) => named(name) ?? [])
      .map(({ config, state }) => ({ name: config.name, bytes: state.bytes, maxBytes: config.max_bytes })),
  };
}
