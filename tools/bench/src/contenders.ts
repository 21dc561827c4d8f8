import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { connect, subscribe } from '@kulkutie/client';
import { jetStreams, subjects } from '@kulkutie/contracts';
import { loadCheckpoint, POSITION_HEADER } from '@kulkutie/nats';
import { packageFile } from '@kulkutie/settings';
import { type TestPlatform, waitFor } from '@kulkutie/testing';
import { type BaselineName, DESTINATIONS } from './baselines/streams';
import { secondsOf } from './figures';
import { sendAll } from './sending';
import { startOnStore, storeUrl } from './store';
import { type Mix, type Traffic, Workload } from './workload';

/** Something that route sets can be sent through. */
export interface Contender {
  readonly nats: NatsConnection;
  readonly subject: string;
  /** The process that reads the input. Freezing it lets a backlog build up. */
  readonly reader: () => number;
  prepare(count: number, mix?: Mix): Promise<Traffic>;
  /** Call before sending. The function that it gives waits until all of the traffic has been dealt with. */
  expect(traffic: Traffic): Promise<() => Promise<void>>;
}

const SUBSCRIBER = 'bench';
const PATIENCE = { timeoutMs: 900_000, maxPauseMs: 15 };

async function lastSequence(nats: NatsConnection, stream: string): Promise<number> {
  return (await (await jetstreamManager(nats, { checkAPI: false })).streams.info(stream)).state.last_seq;
}

async function expectGrowth(
  nats: NatsConnection,
  growth: Record<string, number>,
): Promise<() => Promise<void>> {
  const goals: [string, number][] = [];
  for (const [stream, count] of Object.entries(growth))
    goals.push([stream, (await lastSequence(nats, stream)) + count]);
  return async () => {
    for (const [stream, goal] of goals) {
      await waitFor(async () => (await lastSequence(nats, stream)) >= goal, { ...PATIENCE, what: stream });
    }
  };
}

export class Platform implements Contender {
  readonly subject = subjects.in('routeset', 'bench');
  readonly reader = (): number => this.running.pidOf('ingest') ?? NaN;

  private constructor(
    readonly running: TestPlatform,
    readonly logUrl: string,
    readonly workload: Workload,
  ) {}

  static async start(trains?: number): Promise<Platform> {
    const { running, logUrl } = await startOnStore();
    return new Platform(running, logUrl, new Workload(trains));
  }

  get nats(): NatsConnection {
    return this.running.nc;
  }

  /** Sends messages that are not measured, and waits until every service has seen them. */
  async load(kind: string, messages: readonly object[]): Promise<void> {
    for (let start = 0; start < messages.length; start += 40) {
      const verdicts = await this.running.send(kind, messages.slice(start, start + 40));
      const refused = verdicts.find(({ status }) => status !== 'accepted');
      if (refused) throw new Error(`a ${kind} was not accepted: ${JSON.stringify(refused)}`);
    }
    if (messages.length > 0) await rateOf(this, 1);
  }

  async prepare(count: number, mix?: Mix): Promise<Traffic> {
    const timetables = this.workload.timetablesFor(count + 1);
    await this.load('timetable', timetables);
    return this.workload.routeSets(count, mix);
  }

  /** Reads the destination `miku` with the client library, which acknowledges each event before it takes the next. */
  async attachSubscriber(): Promise<() => Promise<void>> {
    const nats = await connect(this.running.natsUrl);
    const subscriber = await subscribe(nats, 'miku', { durable: SUBSCRIBER, from: 'now' }, () => undefined);
    return () => subscriber.stop().then(() => nats.close());
  }

  async untilSubscriberHasAll(): Promise<void> {
    const { consumers } = await jetstreamManager(this.nats, { checkAPI: false });
    await waitFor(async () => {
      const state = await consumers.info(jetStreams.out('miku'), SUBSCRIBER);
      return state.num_pending + state.num_ack_pending === 0;
    }, PATIENCE);
  }

  /** Dealt with means at every destination, judged by miku, seen by conflicts and readable over HTTP. */
  async expect({ payloads, changes, versions }: Traffic): Promise<() => Promise<void>> {
    const withChanges = payloads.length + changes.length;
    const delivered = await expectGrowth(this.nats, {
      [jetStreams.out('miku')]: withChanges,
      [jetStreams.out('traveller')]: withChanges,
      [jetStreams.out('liike')]: payloads.length,
      [jetStreams.out('all')]: withChanges + versions.size,
    });
    const last = changes.at(-1);
    const url = `${this.running.httpUrl}/api/v1/track-changes/${last?.departureDate}/${last?.trainNumber}`;
    return async () => {
      await delivered();
      await waitFor(async () => (await (await fetch(url)).text()).includes(`"${last?.station}"`), PATIENCE);
      const jsm = await jetstreamManager(this.nats, { checkAPI: false });
      const seq = await lastSequence(this.nats, jetStreams.out('all'));
      const end =
        (await jsm.streams.getMessage(jetStreams.out('all'), { seq }))?.header.get(POSITION_HEADER) ?? '';
      const reached = async (): Promise<string> =>
        (await loadCheckpoint<{ position: string }>(jsm, 'conflicts'))?.position ?? '';
      await waitFor(async () => (await reached()) >= end, PATIENCE);
    };
  }
}

/** Starts a baseline as a process of its own, on the platform's nats-server. */
export async function startBaseline(
  name: BaselineName,
  platform: Platform,
): Promise<Contender & { stop(): void }> {
  const { nats, running } = platform;
  const logUrl = (await storeUrl()) ?? `sqlite:${join(running.dataDir, 'textbook.sqlite')}`;
  const child = fork(packageFile('dist', 'tools', 'bench.js'), ['baseline', name, running.natsUrl, logUrl]);
  await once(child, 'message');
  const workload = new Workload();
  return {
    nats,
    subject: `${name}.in.routeset`,
    reader: () => child.pid ?? NaN,
    prepare: (count, mix) => Promise.resolve(workload.routeSets(count, { format: mix?.format })),
    expect: ({ payloads }) =>
      expectGrowth(
        nats,
        Object.fromEntries(DESTINATIONS[name].map((to) => [`${name}_${to}`, payloads.length])),
      ),
    stop: () => child.kill(),
  };
}

/** Route sets a second, from the first publish, or from the thaw of a frozen reader with all of them waiting. */
export async function rateOf(
  contender: Contender,
  count: number,
  mix?: Mix,
  mode: 'live' | 'backlog' = 'live',
): Promise<number> {
  const traffic = await contender.prepare(count, mix);
  const dealtWith = await contender.expect(traffic);
  const send = (): Promise<void> =>
    sendAll(contender.nats, contender.subject, traffic.payloads, traffic.versions);
  if (mode === 'live') return count / (await secondsOf(() => send().then(dealtWith)));
  process.kill(contender.reader(), 'SIGSTOP');
  await send().finally(() => process.kill(contender.reader(), 'SIGCONT'));
  return count / (await secondsOf(dealtWith));
}
