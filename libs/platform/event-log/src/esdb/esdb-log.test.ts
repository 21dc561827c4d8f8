import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { EventStoreDBClient, jsonEvent, NO_STREAM } from '@eventstore/db-client';
import { UserError } from '@kulkutie/errors';
import { type EsdbStandIn, type StandInOptions, startEsdbStandIn } from '@kulkutie/esdb-stand-in';
import { chain, gather, withoutPositions } from '../chains.fixture';
import type { EventLog } from '../event-log.port';
import { openEventLog } from '../open-event-log';

const folder = mkdtempSync(join(tmpdir(), 'kulkutie-esdb-'));
const never = new AbortController().signal;
const servers: EsdbStandIn[] = [];
const logs: EventLog[] = [];

async function serve(options?: StandInOptions): Promise<EsdbStandIn> {
  servers.push(await startEsdbStandIn(options));
  return servers.at(-1)!;
}
async function open(url: string): Promise<EventLog> {
  logs.push(await openEventLog(url));
  return logs.at(-1)!;
}
afterEach(async () => {
  await Promise.all(logs.splice(0).map((log) => log.close()));
  for (const server of servers.splice(0)) server.stop();
});
afterAll(() => rmSync(folder, { recursive: true }));

describe('the EventStoreDB adapter, against the stand-in', () => {
  it('stores an append once when its answer is lost', async () => {
    const server = await serve();
    const log = await open(server.url);
    server.answersToLose = 2;
    await log.append([{ events: chain('a', 2) }]);
    expect(server.appendCalls).toBe(3);
    expect(withoutPositions(await gather(log.readAll()))).toEqual(chain('a', 2));
  });

  it('keeps positions that a JavaScript number cannot hold', async () => {
    const server = await serve();
    const log = await open(server.url);
    await log.append([{ events: chain('a', 4, 'x') }]);
    const positions = server.cluster.store.stream('a').map(({ position }) => position);
    expect(positions.some((position) => BigInt(Number(position)) !== position)).toBe(true);
    expect((await log.read('a')).map(({ position }) => BigInt(position.split('/')[0]!))).toEqual(positions);
  });

  it("never gives an earlier time of recording after the server's clock has gone back", async () => {
    const server = await serve();
    await (await open(server.url)).append([{ events: chain('a', 1) }]);
    server.cluster.store.clockError = -60_000;
    const log = await open(server.url);
    for (const stream of ['b', 'c']) await log.append([{ events: chain(stream, 1) }]);
    const times = (await gather(log.readAll())).map(({ recordedAt }) => recordedAt);
    expect(times).toEqual([times[0], times[0], times[0]]);
  });

  it('runs lanes at once, and sends neighbours in a stream together', async () => {
    const server = await serve();
    const log = await open(server.url);
    const lanes = Array.from({ length: 100 }, (_, n) => `lane-${n}`);
    await log.append(lanes.flatMap((lane) => chain(lane, 3).map((event) => ({ lane, events: [event] }))));
    expect(server.appendCalls).toBe(100);
    expect(server.mostAppendsAtOnce).toBeGreaterThan(1);
    expect(server.mostAppendsAtOnce).toBeLessThanOrEqual(64);
  });

  it("learns a server's lower size limit, and names an event that cannot fit it", async () => {
    const log = await open((await serve({ maxAppendSize: 2000 })).url);
    const events = chain('a', 9, 'x'.repeat(500));
    await log.append([{ events }]);
    expect(withoutPositions(await log.read('a'))).toEqual(events);
    await expect(log.append([{ events: chain('b', 1, 'x'.repeat(2000)) }])).rejects.toThrow(
      'raise its MaxAppendSize',
    );
  });

  it('subscribes again after a drop, with no event lost or repeated', async () => {
    const server = await serve();
    const [writer, reader] = [await open(server.url), await open(server.url)];
    const events = chain('a', 4);
    await writer.append([{ events: events.slice(0, 1) }]);
    const seen = [];
    for await (const batch of reader.follow(undefined, never)) {
      if (seen.push(...batch) === events.length) break;
      server.stop();
      await server.start();
      await writer.append([{ events: [events[seen.length]!] }]);
    }
    expect(withoutPositions(seen)).toEqual(events);
  });

  it('goes to the leader that a follower names', async () => {
    const first = await serve();
    const second = await serve({ join: first });
    const log = await open(first.url);
    await log.append([{ events: chain('a', 1) }]);
    second.becomeLeader();
    const following = gather((await open(first.url)).follow(undefined, never), 2);
    await log.append([{ events: chain('b', 1) }]);
    expect(second.appendCalls).toBe(1);
    expect((await following).map(({ stream }) => stream)).toEqual(['a', 'b']);
  });

  it('finds the new leader by gossip when the old one dies', async () => {
    const first = await serve();
    const second = await serve({ join: first });
    const log = await open(`esdb+discover://127.0.0.1:${second.port}?tls=false`);
    const following = gather(log.follow(undefined, never), 2);
    await log.append([{ events: chain('a', 1) }]);
    first.stop();
    second.becomeLeader();
    await log.append([{ events: chain('b', 1) }]);
    expect([first.appendCalls, second.appendCalls]).toEqual([1, 1]);
    expect((await following).map(({ stream }) => stream)).toEqual(['a', 'b']);
  });

  it('leaves a node that is cut off from its peers, and keeps its subscription open, for the new leader', async () => {
    const first = await serve();
    const second = await serve({ join: first });
    const url = `kurrentdb://127.0.0.1:${first.port},127.0.0.1:${second.port}?tls=false`;
    const [writer, reader] = [await open(url), await open(url)];
    const events = chain('a', 2);
    await writer.append([{ events: events.slice(0, 1) }]);
    const seen = [];
    for await (const batch of reader.follow(undefined, AbortSignal.timeout(30_000))) {
      if (seen.push(...batch) === events.length) break;
      first.cutOff = true;
      second.becomeLeader();
      await writer.append([{ events: events.slice(1) }]);
    }
    expect(withoutPositions(seen)).toEqual(events);
    await expect((await open(first.url)).last()).rejects.toThrow('No leader info');
  });

  it('gives up on a silent server at the deadline, and leaves it for the new leader', async () => {
    const first = await serve();
    const second = await serve({ join: first });
    const log = await open(`esdb+discover://127.0.0.1:${second.port}?tls=false&defaultDeadline=700`);
    first.silent = true;
    const following = gather(log.follow(undefined, never), 1);
    const calls = [log.append([{ events: chain('a', 1) }]), log.read('a'), log.last()];
    for (const result of await Promise.allSettled(calls)) {
      expect(result).toMatchObject({
        reason: { message: expect.stringContaining('cannot reach the event log') },
      });
    }
    second.becomeLeader();
    await log.append([{ events: chain('a', 1) }]);
    expect(await following).toHaveLength(1);
  });

  it('says plainly that the server is down, and finds its events when it is back from its file', async () => {
    const file = join(folder, 'events');
    const server = await serve({ file });
    const log = await open(server.url);
    await log.append([{ events: chain('a', 2) }]);
    const stored = await log.read('a');
    server.stop();
    await expect(log.last()).rejects.toThrow(
      `cannot reach the event log at esdb://127.0.0.1:${server.port}:`,
    );
    appendFileSync(file, '["a",[{"id":"cut sho');
    await serve({ file, port: server.port });
    expect(await gather(log.readAll())).toEqual(stored);
  });

  it("passes over other applications' events, and refuses a newer format", async () => {
    const server = await serve();
    const log = await open(server.url);
    const client = EventStoreDBClient.connectionString(server.url);
    const options = { expectedRevision: NO_STREAM, credentials: { username: 'u', password: 'p' } } as const;
    await log.append([{ events: chain('a', 1) }]);
    await client.appendToStream(
      'theirs',
      Array.from({ length: 600 }, () => jsonEvent({ type: 'x', data: {} })),
      options,
    );
    expect((await log.last())?.stream).toBe('a');
    expect(await gather(log.readAll())).toHaveLength(1);
    await expect(log.read('theirs')).rejects.toThrow('not written by Kulkutie');
    await client.appendToStream('b', jsonEvent({ type: 'x', data: {}, metadata: { kulkutie: 4 } }), options);
    await expect(log.last()).rejects.toThrow('has format 4, and this version reads up to 3');
  });

  it('needs the right certificate and password over TLS', async () => {
    const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost';
    execFileSync('openssl', [...request.split(' '), '-out', cert, '-keyout', key], { stdio: 'ignore' });
    const { port } = await serve({
      tls: { cert: readFileSync(cert), key: readFileSync(key), login: 'admin:p@ss:w/ö?rd' },
    });
    const trusting = `localhost:${port}?tlsCAFile=${cert}`;

    for (const password of ['p@ss:w/ö?rd', encodeURIComponent('p@ss:w/ö?rd')]) {
      const log = await open(`esdb://admin:${password}@${trusting}`);
      await log.append([{ events: chain('a', 1) }]);
      expect(await gather(log.follow(undefined, never), 1)).toHaveLength(1);
    }
    for (const login of ['', 'admin:wrong@']) {
      const log = await open(`esdb://${login}${trusting}`);
      await expect(log.append([{ events: chain('b', 1) }])).rejects.toThrow('denied access');
      await expect(gather(log.follow(undefined, never))).rejects.toThrow('denied access');
    }
    await expect((await open(`esdb://admin:wrong@localhost:${port}`)).last()).rejects.toThrow(
      /self.signed certificate/,
    );
  });
});

it.each([
  'mysql://admin:s3cret@127.0.0.1',
  'esdb://admin:s3cret',
  'esdb://admin:s3cret@',
  'esdb://s3cret@127.0.0.1',
  'esdb://admin:s3cret%@127.0.0.1',
  'esdb://admin:s3cret@127.0.0.1:port',
  'esdb://admin:s3cret@127.0.0.1?tls=maybe',
  'esdb://admin:s3cret@127.0.0.1?tlsCAFile=/no/such/file',
  'sqlite:',
])('refuses %s without telling the password', async (url) => {
  const error: unknown = await openEventLog(url).catch((reason: unknown) => reason);
  expect(error).toBeInstanceOf(UserError);
  expect(inspect(error)).toContain('KULKUTIE_LOG_URL');
  expect(inspect(error)).not.toContain('s3cret');
});
