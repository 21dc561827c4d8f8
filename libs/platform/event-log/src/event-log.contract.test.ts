import { randomBytes, randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startEsdbStandIn } from '@kulkutie/esdb-stand-in';
import { hasPostgres, startPostgres } from '@kulkutie/test-postgres';
import { chain, freshStream, gather, withoutPositions } from './chains.fixture';
import {
  type EventLog,
  MAX_EVENT_BYTES,
  MAX_ORIGINAL_BYTES,
  RevisionConflict,
  type SealedEvent,
} from './event-log.port';
import { hashOf, seal, unseal } from './hash-chain';
import { openEventLog } from './open-event-log';
import { positionBefore } from './recording-time';

type Start = () => Promise<{ url: string; stop(): unknown }>;

const stores: [string, Start][] = [
  [
    'SQLite',
    async () => {
      const folder = mkdtempSync(join(tmpdir(), 'kulkutie-log-'));
      return { url: `sqlite:${join(folder, 'log.sqlite')}`, stop: () => rmSync(folder, { recursive: true }) };
    },
  ],
  ['the EventStoreDB stand-in', () => startEsdbStandIn()],
];
if (await hasPostgres()) stores.push(['PostgreSQL', startPostgres]);
else it.skip('keeps the contract on PostgreSQL (there is no server)', () => {});
const realUrl = process.env.KULKUTIE_TEST_LOG_URL;
if (realUrl) stores.push(['the server at KULKUTIE_TEST_LOG_URL', async () => ({ url: realUrl, stop() {} })]);
else it.skip('keeps the contract on a real EventStoreDB (KULKUTIE_TEST_LOG_URL is not set)', () => {});

describe.each(stores)('the event log on %s', (name, start) => {
  let store: Awaited<ReturnType<Start>>;
  let log: EventLog;
  let other: EventLog;
  let stream: string;
  let before: string | undefined;
  const never = new AbortController().signal;
  const append = (...appends: SealedEvent[][]) => log.append(appends.map((events) => ({ events })));
  const revisions = async (options: Parameters<EventLog['read']>[1]) =>
    (await log.read(stream, options)).map(({ revision }) => revision);

  beforeAll(async () => {
    store = await start();
    [log, other] = await Promise.all([openEventLog(store.url), openEventLog(store.url)]);
  });
  beforeEach(async () => {
    stream = freshStream();
    before = (await log.last())?.position;
  });
  afterAll(async () => {
    await Promise.all([log.close(), other.close()]);
    await store.stop();
  });

  it('has nothing in an unknown stream, or after its last event', async () => {
    expect(await log.read(stream)).toEqual([]);
    expect(await log.read(stream, { backwards: true, limit: 1 })).toEqual([]);
    expect(await gather(log.readAll(before))).toEqual([]);
    if (!name.includes('URL')) expect(await log.last()).toBeUndefined();
  });

  it('gives back every field exactly, whatever JSON.parse would make of it', async () => {
    const odd = {
      stream: `${stream} Ä'"/.*\\🚂`,
      revision: 0,
      id: 'not a UUID',
      type: 'kulkutie.test.v1',
      data: '{ "b": 1.0, "2": 9007199254740993, "a": "\\u00e4ä🚂\\u0000", "a": 1e3 }',
      meta: '{"time" : "\u2028"}\r\n',
    };
    const first: SealedEvent = { ...odd, hash: hashOf(odd), imported: true };
    const events = [first, ...chain(odd.stream, 1, null, first)];
    await append(events);
    const read = await other.read(odd.stream);
    expect(withoutPositions(read)).toStrictEqual(events);
    expect(await gather(other.readAll(before))).toEqual(read);
    expect(await gather(other.follow(before, never), 2)).toEqual(read);
    expect(await other.last()).toEqual(read[1]);
  });

  it('gives each event its time of recording, which a repeat leaves alone, and finds a time again', async () => {
    const events = chain(stream, 3);
    for (const event of events) {
      for (const start = Date.now(); Date.now() < start + 2;);
      await append([event]);
    }
    const stored = await other.read(stream);
    const times = stored.map(({ recordedAt }) => recordedAt);
    expect([...new Set(times)].sort()).toEqual(times);
    expect(Math.abs(Date.now() - times[0]!)).toBeLessThan(60_000);
    await append(events);
    expect(await other.read(stream)).toEqual(stored);
    expect(await positionBefore(other, times[1]!)).toBe(stored[0]!.position);
    expect(await positionBefore(other, times[2]! + 1)).toBe(stored[2]!.position);
    expect(await positionBefore(other, 0)).toBeUndefined();
  });

  it("keeps an imported event's time of recording, or gives it its own time", async () => {
    const [first, second] = chain(stream, 2).map((event) => ({ ...event, imported: true as const }));
    await append([first!, { ...second!, recordedAt: 1234 }]);
    expect((await other.read(stream)).map(({ recordedAt }) => recordedAt)).toEqual([Date.UTC(2026, 0), 1234]);
  });

  it('reads a stream from any revision, either way', async () => {
    await append(chain(stream, 5));
    expect(await revisions({ from: 3 })).toEqual([3, 4]);
    expect(await revisions({ from: 1, limit: 2 })).toEqual([1, 2]);
    expect(await revisions({ from: 5 })).toEqual([]);
    expect(await revisions({ limit: 0 })).toEqual([]);
    expect(await revisions({ backwards: true, limit: 2 })).toEqual([4, 3]);
    expect(await revisions({ backwards: true, from: 1 })).toEqual([1, 0]);
    expect(await revisions({ backwards: true, from: 99, limit: 1 })).toEqual([4]);
    expect(await revisions({ backwards: true, from: -1 })).toEqual([]);
  });

  it('takes a repeated append for harmless, even with more after it', async () => {
    const events = chain(stream, 4);
    await append(events.slice(0, 2));
    await append(events.slice(0, 2));
    await append(events.slice(1, 2), events.slice(0, 1));
    await append(events.map((event) => (event.revision < 2 ? { ...event, imported: true } : event)));
    expect(withoutPositions(await log.read(stream))).toEqual(events);
  });

  it('refuses other content at a revision, even under the same ID', async () => {
    const events = chain(stream, 2, 'first');
    await append(events);
    await expect(append(chain(stream, 1, 'second'))).rejects.toEqual(new RevisionConflict(stream));
    await expect(append([events[0]!, ...chain(stream, 2, 'second', events[0])])).rejects.toThrow(
      RevisionConflict,
    );
    expect(withoutPositions(await log.read(stream))).toEqual(events);
  });

  it('refuses to leave a gap', async () => {
    const events = chain(stream, 3);
    await expect(append(events.slice(1))).rejects.toThrow(RevisionConflict);
    await append(events.slice(0, 1));
    await expect(append(events.slice(2))).rejects.toThrow(RevisionConflict);
    await expect(append([events[0]!, events[2]!])).rejects.toThrow('consecutive events of one stream');
  });

  it('refuses an event that was chained to another than the one before it', async () => {
    await append(chain(stream, 1, 'held'));
    const [, follower] = chain(stream, 2, 'lost in a failover');
    await expect(append([follower!])).rejects.toEqual(new RevisionConflict(stream));
    expect(await revisions({})).toEqual([0]);
  });

  describe('with attachments', () => {
    const meta = { time: '2026-01-01T00:00:00.000Z' };
    const data = { state: 'SENT', description: 'Soita 040 1234567\nÄ' };
    const attached = (original: Buffer, id: string = randomUUID()) =>
      seal(
        stream,
        undefined,
        { id, type: 't', data, meta },
        { original, withoutText: { data: { state: 'SENT' }, meta } },
      );

    it('gives the parts that are asked for, by every way of reading', async () => {
      const original = Buffer.from([0, 0xe4, 10]);
      const event = attached(original);
      await append([event]);
      const { attachments, ...body } = event;
      const whole = { ...body, data: JSON.stringify(data), meta: JSON.stringify(meta) };
      expect(body.data + body.meta).not.toContain('1234567');
      for (const [parts, expected] of [
        ['none', { ...body, id: '', data: '', meta: '' }],
        ['body', body],
        [undefined, whole],
        ['original', { ...whole, original }],
        ['hashed', body],
        ['stored', event],
      ] as const) {
        const read = await other.read(stream, { parts });
        expect(withoutPositions(read)).toEqual([expected]);
        expect(await gather(other.readAll(before, { parts }))).toEqual(read);
        expect(await gather(other.follow(before, never, { parts }), 1)).toEqual(read);
        expect([await other.last(parts)]).toEqual(read);
      }
    });

    it("keeps the winner's where two tries share an ID, and salts each anew", async () => {
      const [first, second] = [1, 2].map(() => attached(Buffer.from('same'), stream));
      expect(unseal(first!).meta.attachments?.original).not.toBe(unseal(second!).meta.attachments?.original);
      await append([first!]);
      await append([first!]);
      await expect(append([second!])).rejects.toThrow(RevisionConflict);
      expect(withoutPositions(await log.read(stream, { parts: 'stored' }))).toEqual([first]);
    });

    it('keeps the largest original, even if it does not shrink', async () => {
      const original = randomBytes(MAX_ORIGINAL_BYTES);
      await append([attached(original)]);
      expect((await log.read(stream, { parts: 'original' }))[0]?.original?.equals(original)).toBe(true);
      await expect(append([attached(Buffer.alloc(MAX_ORIGINAL_BYTES + 1))])).rejects.toThrow('its original');
    });
  });

  it('leaves out the types that are not asked for, but for the end of a batch', async () => {
    const events = ['a', 'b', 'a', 'c', 'b', 'b'].map((type, data) =>
      seal(freshStream(), undefined, { id: randomUUID(), type, data, meta: { time: '' } }),
    );
    await append(...events.map((event) => [event]));
    const read = await gather(log.readAll(before, { types: ['a', 'c'] }));
    expect(read.map(({ data }) => data)).toEqual(['0', '2', '3', '5']);
  });

  it('lets one of two racing writers win', async () => {
    const results = await Promise.allSettled(
      [log, other].map((writer, n) => writer.append([{ events: chain(stream, 2, n) }])),
    );
    const winner = results.findIndex(({ status }) => status === 'fulfilled');
    expect(results[1 - winner]).toEqual({ status: 'rejected', reason: new RevisionConflict(stream) });
    expect(withoutPositions(await log.read(stream))).toEqual(chain(stream, 2, winner));
  });

  it('stores nothing of a lane after its failed append', async () => {
    await append(chain(stream, 1, 'taken'));
    const later = freshStream();
    const appends = [chain(stream, 1), chain(later, 1)].map((events) => ({ events, lane: 'one' }));
    await expect(log.append(appends)).rejects.toThrow(RevisionConflict);
    expect(await log.read(later)).toEqual([]);
  });

  it('keeps the order of each lane, of each stream, and around an append with no lane', async () => {
    const lanes = ['a', 'b', 'a', 'a', 'b', undefined, 'b', 'a', 'a'];
    const shared = chain(stream, 2);
    const appends = [
      ...lanes.map((lane) => ({ lane, events: chain(freshStream(), 1) })),
      { lane: 'a', events: shared.slice(0, 1) },
      { lane: 'c', events: shared.slice(1) },
    ];
    await log.append(appends);
    const stored = (await gather(log.readAll(before))).map(({ id }) =>
      appends.findIndex(({ events }) => events[0]!.id === id),
    );
    expect(stored.filter((n) => appends[n]!.lane === 'a')).toEqual([0, 2, 3, 7, 8, 9]);
    expect(stored.filter((n) => appends[n]!.lane === 'b')).toEqual([1, 4, 6]);
    expect([stored[5], stored[10]]).toEqual([5, 10]);
  });

  it('keeps the order of calls that were not waited for', async () => {
    const events = chain(stream, 5);
    await Promise.all(events.map((event) => append([event])));
    expect(withoutPositions(await log.read(stream))).toEqual(events);
  });

  it('bounds batches by count, and resumes after any position', async () => {
    const events = chain(stream, 1001);
    await append(events);
    const sizes = [];
    for await (const batch of log.readAll(before)) sizes.push(batch.length);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(500);
    const all = await gather(log.readAll(before));
    expect(withoutPositions(all)).toEqual(events);
    expect([...new Set(all.map(({ position }) => position))].sort()).toEqual(
      all.map(({ position }) => position),
    );
    expect(await gather(log.readAll(all[989]!.position))).toEqual(all.slice(990));
    expect(await gather(log.follow(all[99]!.position, never), 901)).toEqual(all.slice(100));
    expect(await log.read(stream, { backwards: true })).toEqual(all.toReversed());
  });

  it('stores events of the greatest size, several in one append, and bounds batches by bytes', async () => {
    const { meta } = chain(stream, 1)[0]!;
    const quotes = '"'.repeat((MAX_EVENT_BYTES - meta.length - 2) >> 1);
    const events = chain(stream, 3, quotes);
    await append(events);
    const hashes = [];
    for await (const batch of log.readAll(before)) hashes.push(batch.map(({ hash }) => hash));
    expect(hashes).toEqual(events.map(({ hash }) => [hash]));
    expect((await log.read(stream)).map(({ data }) => data === events[0]!.data)).toEqual([true, true, true]);
    await expect(append(chain(freshStream(), 1, `${quotes}ä`))).rejects.toThrow(
      `the limit is ${MAX_EVENT_BYTES}`,
    );
  });

  it.each(['', '$all', 'attachments-1', 'x'.repeat(201)])('refuses the stream name "%s"', async (bad) => {
    await expect(append(chain(bad, 1))).rejects.toThrow("a stream's name");
  });

  it("refuses another log's position", async () => {
    await expect(gather(log.readAll('12'))).rejects.toThrow('not a position in this log');
    await expect(gather(log.follow('12', never))).rejects.toThrow('not a position in this log');
  });

  it('follows from the past into what another writer adds, until the signal', async () => {
    const events = chain(stream, 6);
    await append(events.slice(0, 2));
    const stop = new AbortController();
    const seen = [];
    for await (const batch of other.follow(before, stop.signal)) {
      const next = events[seen.push(...batch)];
      setTimeout(() => (next && seen.length > 1 ? void append([next]) : next || stop.abort()), 5);
    }
    expect(withoutPositions(seen)).toEqual(events);
  });

  if (!name.includes('EventStoreDB') && !name.includes('URL')) {
    it('thins a stream down to a stub, after which it goes on but cannot begin again', async () => {
      const events = chain(stream, 5, randomBytes(100_000).toString('hex'));
      await append(events.slice(0, 4));
      const [, , third, fourth] = await log.read(stream);
      const stub = { ...third!, type: 'stub', data: '{}', meta: '{}' };
      await log.thin!([{ ...stub, hash: fourth!.hash }]);
      expect(await revisions({})).toEqual([0, 1, 2, 3]);
      await log.thin!([stub]);
      await log.thin!([stub]);
      expect(await gather(other.readAll(before))).toEqual([stub, fourth]);
      await expect(append(events.slice(0, 1))).rejects.toThrow(RevisionConflict);
      await append(events.slice(4));
      const { bytesBefore, bytesAfter, inUse } = await log.shrink!();
      expect([inUse, bytesBefore - bytesAfter > 200_000]).toEqual([false, true]);
      expect(await revisions({})).toEqual([2, 3, 4]);
    });

    it('puts a numbered event in its place, and goes on from there', async () => {
      const [, , third, fourth] = chain(stream, 4);
      const number = Number(before ?? 0) + 10;
      await append([{ ...third!, number, imported: true }], [fourth!]);
      expect((await log.read(stream)).map(({ position }) => Number(position))).toEqual([number, number + 1]);
    });
  }

  it('ends a follower when its log closes', async () => {
    const third = await openEventLog(store.url);
    const following = gather(third.follow(before, never));
    await third.last();
    await third.close();
    expect(await following).toEqual([]);
  });
});
