import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, statSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { jest } from '@jest/globals';
import { eventually, waitFor } from '@kulkutie/test-basics';
import { hasPostgres, POSTGRES_PASSWORD, PostgresPair, postgresUrl } from '@kulkutie/test-postgres';
import { chain, freshStream, gather, withoutPositions } from '../chains.fixture';
import type { EventLog } from '../event-log.port';
import { openEventLog, type OpenOptions } from '../open-event-log';

const never = new AbortController().signal;

((await hasPostgres()) ? describe : describe.skip)(
  'on a PostgreSQL primary with a synchronous standby',
  () => {
    const logs: EventLog[] = [];
    let pair: PostgresPair;
    const open = async (url = pair.url, options?: OpenOptions) =>
      logs[logs.push(await openEventLog(url, options)) - 1]!;
    const one = (stream = freshStream()) => [{ events: chain(stream, 1) }];
    const waiting = (event: string) =>
      waitFor(() => pair.primary.query(`SELECT pid FROM pg_stat_activity WHERE wait_event = '${event}'`));

    beforeAll(async () => void (pair = await PostgresPair.start()));
    afterEach(() => Promise.all(logs.splice(0).map((log) => log.close())));
    afterAll(() => pair?.stop());

    it('is made once by those who start together, and not by one who only reads', async () => {
      await expect((await open(pair.url, { mustExist: true })).last()).rejects.toThrow(
        'there is no event log',
      );
      const starting = Array.from({ length: 6 }, async () => (await open()).last());
      expect(await Promise.all(starting)).toEqual(Array(6).fill(undefined));
    });

    it('never lets a follower pass an event that commits late', async () => {
      // Holds some commits back after their rows have been inserted and numbered.
      await pair.primary.query(`
      CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(0.03); RETURN NULL; END';
      CREATE CONSTRAINT TRIGGER linger AFTER INSERT ON kulkutie.events INITIALLY DEFERRED
      FOR EACH ROW WHEN (NEW.stream LIKE 'late%') EXECUTE FUNCTION linger()`);
      const reader = await open();
      const before = (await reader.last())?.position;
      const streams = ['late-1', 'late-2', 'quick-1', 'quick-2', 'quick-3', 'quick-4'];
      const stop = new AbortController();
      const seen = [];
      const following = (async () => {
        for await (const batch of reader.follow(before, stop.signal)) seen.push(...batch);
      })();
      await Promise.all(
        streams.map(async (stream) => {
          const writer = await open();
          for (const event of chain(stream, 15)) await writer.append([{ events: [event] }]);
        }),
      );
      const all = await gather(reader.readAll(before));
      await waitFor(() => seen.at(-1)?.position === all.at(-1)!.position);
      stop.abort();
      await following;
      expect(seen).toEqual(all);
      expect(all.map(({ position }) => Number(position) - Number(before ?? 0))).toEqual(
        Array.from({ length: 90 }, (_, index) => index + 1),
      );
      expect(all.map(({ recordedAt }) => recordedAt)).toEqual(all.map(({ recordedAt }) => recordedAt).sort());
    });

    it.each([
      ['halfway through its append', (bytes: Buffer) => bytes.length >> 1, 0],
      ['before the last bytes of its append', (bytes: Buffer) => bytes.length - 5, 0],
      ['before it has read the answer', (bytes: Buffer) => bytes.length, 1],
    ])('is not held up by a writer that freezes %s', async (_, sent, stored) => {
      const stream = freshStream();
      let thaw: (() => void) | undefined;
      const way = createServer((client) => {
        const server = connect(pair.primary.port, '127.0.0.1');
        for (const socket of [client, server]) socket.on('error', () => undefined);
        client.on('close', () => server.destroy());
        server.pipe(client);
        client.on('data', (bytes: Buffer) => {
          if (thaw || !bytes.includes(stream)) return void server.write(bytes);
          server.unpipe(client).write(bytes.subarray(0, sent(bytes)));
          thaw = () => client.destroy();
        });
      });
      await once(way.listen(0, '127.0.0.1'), 'listening');
      const frozen = await open(postgresUrl([`127.0.0.1:${(way.address() as AddressInfo).port}`]));
      const appending = frozen.append(one(stream));
      await waitFor(() => thaw);
      const other = await open();
      await other.append(one());
      await waitFor(async () => (await other.read(stream)).length === stored, { timeoutMs: 3000 });
      thaw!();
      await appending;
      expect(await other.read(stream)).toHaveLength(1);
      way.close();
    });

    it('gives each of many reads at once its own answer', async () => {
      const log = await open();
      const streams = Array.from({ length: 200 }, freshStream);
      await log.append(streams.flatMap((stream) => one(stream)));
      const answers = await Promise.all(streams.map((stream) => log.read(stream)));
      expect(answers.map(([event]) => event?.stream)).toEqual(streams);
    });

    it('keeps a name that has a NUL, a quote or a backslash in it', async () => {
      const log = await open();
      const streams = ['\0', '\\0', "'); DROP TABLE kulkutie.events; --\\"];
      for (const stream of streams) await log.append(one(stream));
      for (const stream of streams)
        expect(withoutPositions(await log.read(stream))).toEqual(chain(stream, 1));
      await expect(log.append([{ events: chain('\0', 1, 'other') }])).rejects.toMatchObject({ stream: '\0' });
    });

    it('names the cause of a refusal, and never the password', async () => {
      const causes = {
        'password authentication failed': pair.url.replace(POSTGRES_PASSWORD, `${POSTGRES_PASSWORD}2`),
        'database "postgres2" does not exist': `${pair.url}2`,
        'it is a standby': pair.standby.url,
        'does not support SSL': `${pair.url}?sslmode=require`,
        'turn its ssl on': `${pair.url}?sslrootcert=system`,
      };
      await Promise.all(
        Object.entries(causes).map(async ([cause, url]) => {
          const error = await (await open(url)).last().catch((thrown) => thrown);
          expect(error.message).toContain(cause);
          expect(inspect(error, { depth: 9 })).not.toContain(POSTGRES_PASSWORD);
        }),
      );
    });

    it('acknowledges nothing that the standby lacks, not even a repeat', async () => {
      const log = await open();
      await log.last();
      pair.standby.freeze();
      let acknowledged = false;
      const appending = log.append(one()).then(() => (acknowledged = true));
      // The event is now on the primary, whose answer is a success with a warning.
      const first = await waiting('SyncRep');
      await pair.primary.query(`SELECT pg_cancel_backend(${first})`);
      await waitFor(async () => acknowledged || (await waiting('SyncRep')) !== first);
      expect(acknowledged).toBe(false);
      pair.standby.wake();
      await appending;
    });

    it('does not wait out the timeout for a frozen host, when the primary has answered', async () => {
      pair.standby.freeze();
      const log = await open(`${pair.url}?connect_timeout=600`, { mustExist: true });
      expect(await log.last()).toBeDefined();
      pair.standby.wake();
    });

    it('leaves a primary that has been replaced and does not know it, whether it follows or only reads', async () => {
      const [writer, reader, poller] = [await open(), await open(), await open()];
      const before = (await poller.last())?.position;
      const events = chain(freshStream(), 2);
      const following = gather(reader.follow(before, never), 2);
      await writer.append([{ events: events.slice(0, 1) }]);
      await pair.promote();
      await writer.append([{ events: events.slice(1) }]);
      expect(withoutPositions(await following)).toEqual(events);
      await waitFor(async () => (await poller.last())?.id === events[1]?.id);
    });

    it("checks the server's certificate as sslmode asks", async () => {
      const { primary } = pair;
      const [key, cert] = ['server.key', 'server.crt'].map((name) => join(primary.data, name));
      const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=elsewhere';
      execFileSync('openssl', [...request.split(' '), '-keyout', key!, '-out', cert!], { stdio: 'ignore' });
      const { uid, gid } = statSync(primary.data);
      for (const file of [key!, cert!]) chownSync(file, uid, gid);
      await primary.set('ssl', 'on');
      const last = async (options: string) => (await open(`${primary.url}?${options}`)).last();
      await waitFor(() => last('sslmode=require'));
      expect(await last(`sslmode=verify-ca&sslrootcert=${cert}`)).toBeDefined();
      await Promise.all([
        expect(last('sslmode=verify-full')).rejects.toThrow('self-signed'),
        expect(last(`sslmode=verify-full&sslrootcert=${cert}`)).rejects.toThrow('does not match'),
        expect(last('sslrootcert=system')).rejects.toThrow('give its authority in sslrootcert'),
      ]);
      const env = jest.replaceProperty(process, 'env', { PGSSLMODE: 'verify-full', PGSSLROOTCERT: cert });
      await expect(last('').finally(() => env.restore())).rejects.toThrow('does not match');
      await primary.set('ssl_max_protocol_version', 'TLSv1.2');
      await eventually(() =>
        expect(last('ssl_min_protocol_version=TLSv1.3')).rejects.toThrow('protocol version'),
      );
    });
  },
);
