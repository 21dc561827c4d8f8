import { fork } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { join } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import { AckPolicy, type JetStreamClient, jetstreamManager, type JsMsg } from '@nats-io/jetstream';
import { connect, nanos } from '@nats-io/transport-node';
import Database from 'better-sqlite3';
import { packageFile } from '@kulkutie/settings';
import { waitFor } from '@kulkutie/testing';
import { type Platform, SOON } from './platform';
import { PATIENCE_MILLIS } from './probe';
import { type Payload, sendAll } from './sending';

const BATCH = 500;
/** As by the default rules, `all` gets everything and the others get route sets. */
const DESTINATIONS = ['all', 'miku', 'traveller', 'liike'];

interface Parsed {
  readonly kind: string;
  readonly train: string;
  readonly data: Uint8Array;
}

async function publish(js: JetStreamClient, destination: string, messages: readonly Parsed[]): Promise<void> {
  const subjectOf = ({ kind, train }: Parsed): string => `baseline.${destination}.${kind}.${train}`;
  const [first, ...between] = messages;
  const last = between.pop();
  if (!first) return;
  if (!last) return void (await js.publish(subjectOf(first), first.data));
  const batch = await js.startBatch(subjectOf(first), first.data);
  for (const message of between) batch.add(subjectOf(message), message.data);
  await batch.commit(subjectOf(last), last.data, { timeout: PATIENCE_MILLIS });
}

/** The least that keeps and distributes the same traffic: one process, with no checks, rules, judgements or read models. */
export async function runBaseline(servers: string, file: string): Promise<void> {
  const manager = await jetstreamManager(await connect({ servers, noAsyncTraces: true }), {
    timeout: PATIENCE_MILLIS,
  });
  const js = manager.jetstream();
  for (const name of ['in', ...DESTINATIONS])
    await manager.streams.add({
      name: `baseline_${name}`,
      subjects: [`baseline.${name}.>`],
      allow_atomic: name !== 'in',
    });
  await manager.consumers.add('baseline_in', {
    durable_name: 'baseline',
    ack_policy: AckPolicy.All,
    ack_wait: nanos(PATIENCE_MILLIS),
    max_ack_pending: 2 * BATCH,
  });

  const db = new Database(file);
  db.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE log (train TEXT, body BLOB)');
  const insert = db.prepare('INSERT INTO log VALUES (?, ?)');
  const commit = db.transaction((messages: readonly Parsed[]) => {
    for (const { train, data } of messages) insert.run(train, deflateRawSync(data));
  });

  const waiting: JsMsg[] = [];
  const bell = new EventEmitter();
  const consumer = await js.consumers.get('baseline_in', 'baseline');
  await consumer.consume({
    max_messages: BATCH,
    callback(message) {
      waiting.push(message);
      bell.emit('message');
    },
  });
  for (let done = 0; ;) {
    process.send?.(done);
    if (waiting.length === 0) await once(bell, 'message');
    const batch = waiting.splice(0, BATCH);
    const messages = batch.map((message) => ({
      kind: message.subject.slice('baseline.in.'.length),
      train: String(message.json<{ trainNumber: unknown }>().trainNumber),
      data: message.data,
    }));
    commit(messages);
    const routeSets = messages.filter(({ kind }) => kind === 'routeset');
    await Promise.all(DESTINATIONS.map((name) => publish(js, name, name === 'all' ? messages : routeSets)));
    batch.at(-1)?.ack();
    done += batch.length;
  }
}

export interface Baseline {
  serve(payloads: readonly Payload[]): Promise<void>;
  stop(): void;
}

/** Starts it as a process of its own, on the platform's nats-server and disk. */
export async function startBaseline({ running, guests }: Platform): Promise<Baseline> {
  const args = ['baseline', running.natsUrl, join(running.dataDir, 'baseline.sqlite')];
  const child = fork(packageFile('dist', 'tools', 'bench.js'), args);
  let [sent, done] = [0, -1];
  child.on('message', (count: number) => (done = count));
  const untilDone = async (): Promise<void> => {
    await waitFor(() => done >= sent || child.exitCode !== null, { ...SOON, what: 'the baseline' });
    if (child.exitCode !== null) throw new Error('the baseline has ended');
  };
  await untilDone();
  guests.set('baseline', child.pid ?? NaN);
  return {
    serve(payloads) {
      sent += payloads.length;
      return sendAll(running.nc, (kind) => `baseline.in.${kind}`, payloads).then(untilDone);
    },
    stop: () => child.kill(),
  };
}
