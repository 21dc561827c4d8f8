import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import * as contracts from '@kulkutie/contracts';
import { archiveLog, findSeal, importLog, sealText, verifyLog, verifyWithArchive } from '@kulkutie/archive';
import { kindOfType, KINDS, typeOfKind } from '@kulkutie/kinds';
import { startEsdbStandIn } from '@kulkutie/esdb-stand-in';
import { attachmentsToJson, openEventLog, seal, unpackBytes, unseal } from '@kulkutie/event-log';
import { removeFolder, startPlatform, tempFolder, type TestPlatform } from '@kulkutie/testing';
import { hasPostgres, startPostgres } from '@kulkutie/test-postgres';
import Database from 'better-sqlite3';
import { answersAt } from './answers';
import { archiveFolderOf, readStoredLog, storedReleases } from './stored-log';

interface ExportedEvent extends contracts.LogEvent {
  stream: string;
  revision: number;
  hash: string;
  attachments?: Record<string, { encoding: BufferEncoding; content: string }>;
}

/** An erased event has none. */
const originalOf = ({ meta, attachments }: ExportedEvent) =>
  attachments?.original
    ? Buffer.from(attachments.original.content, attachments.original.encoding)
    : meta.origin?.bytes && unpackBytes(meta.origin.bytes);

const withPostgres = await hasPostgres();
const FORMAT_2_SCHEMA = `
  CREATE SCHEMA kulkutie;
  CREATE TABLE kulkutie.head (format integer NOT NULL, position bigint NOT NULL, recorded bigint NOT NULL);
  CREATE TABLE kulkutie.events (
    position bigint PRIMARY KEY, recorded bigint NOT NULL, revision bigint NOT NULL, characters integer NOT NULL,
    imported boolean NOT NULL, stream text COLLATE "C" NOT NULL, type text NOT NULL, hash bytea NOT NULL,
    body bytea NOT NULL, UNIQUE (stream, revision));
  CREATE FUNCTION kulkutie.append(proposed kulkutie.events[]) RETURNS void LANGUAGE sql AS ''`;

/** Read with none of the code under test. */
function eventsIn(exported: Buffer): ExportedEvent[] {
  const lines = exported.toString().trimEnd().split('\n');
  return lines.slice(1, -1).map((line) => {
    // Format 1 has no time of recording.
    const { recordedAt, ...event } = JSON.parse(line);
    return recordedAt ? { ...event, recordedAt: Date.parse(recordedAt) } : event;
  });
}

it('has every type of event in a stored log; for a new type, run `npm run stored-log`', () => {
  const named = Object.values(contracts).filter(
    (value) => typeof value === 'string' && /^kulkutie\.\w+\.v\d+$/.test(value),
  );
  const stored = storedReleases()
    .map(readStoredLog)
    .flatMap(({ exported, archived }) => [exported, archived['export.jsonl'] ?? []].flat().flatMap(eventsIn));
  expect(stored.map(({ type }) => type)).toEqual(
    expect.arrayContaining([...KINDS.map(typeOfKind), ...named]),
  );
});

describe.each(storedReleases())('the log that %s stored', (release) => {
  const { sqlite, eventStore, exported, archived, expected } = readStoredLog(release);
  const events = eventsIn(exported);
  const folder = tempFolder();
  afterAll(() => removeFolder(folder));

  function copy(name: string, content: Buffer): string {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  }

  async function expectWhole(url: string, mustExist = false) {
    const log = await openEventLog(url, { mustExist });
    try {
      const read = [];
      for await (const batch of log.readAll(undefined, { parts: 'stored' })) read.push(...batch);
      const stored = read.map((event) => ({
        ...event,
        ...unseal(event),
        attachments: attachmentsToJson(event.attachments),
      }));
      expect(stored).toMatchObject(events);
      const found = await verifyLog(log, { seal: findSeal(expected.seal) });
      expect([sealText(found.seal), found.damage]).toEqual([expected.seal, undefined]);
    } finally {
      await log.close();
    }
  }

  it('opens whole and intact in SQLite', () => expectWhole(`sqlite:${copy('log.sqlite', sqlite)}`));

  it("is read in today's shape, even by a command that leaves it as it is", async () => {
    const file = copy('read.sqlite', sqlite);
    await expectWhole(`sqlite:${file}`, true);
    const log = await openEventLog(`sqlite:${file}`, { mustExist: true });
    const read = [];
    for await (const batch of log.readAll(undefined, { parts: 'original' })) read.push(...batch);
    await log.close();
    expect(read.map(({ original }) => original)).toEqual(events.map(originalOf));
    expect(read.filter(({ meta }) => meta.includes('"bytes"'))).toEqual([]);
    for (const [kind, field] of [
      ['trackchange', 'source'],
      ['timetable', 'carriesPassengers'],
    ] as const) {
      const have = read
        .filter(({ type }) => type === typeOfKind(kind))
        .map((event) => field in unseal(event).data);
      expect(new Set(have)).toEqual(new Set([true]));
    }
    expect(readFileSync(file).equals(sqlite)).toBe(true);
  });

  // Only format 2 has been in PostgreSQL, with the same packed bodies as in SQLite.
  if (release === '0.2.0') {
    (withPostgres ? it : it.skip)('opens whole in PostgreSQL, before and after its upgrade', async () => {
      const db = new Database(copy('rows.sqlite', sqlite));
      const rows = db
        .prepare(
          `SELECT format('(%d, %d, %d, 1000, false, %Q, %Q, ''\\x%s'', ''\\x%s'')',
             position, clock - behind, revision, stream, type, hex(hash), hex(packed)) FROM events`,
        )
        .pluck()
        .all();
      db.close();
      const server = await startPostgres();
      try {
        await server.query(
          `${FORMAT_2_SCHEMA}; INSERT INTO kulkutie.head VALUES (2, ${rows.length}, 0); INSERT INTO kulkutie.events VALUES ${rows.join()}`,
        );
        await expectWhole(server.url, true);
        expect(await server.query('SELECT format FROM kulkutie.head')).toBe(2);
        await Promise.all([expectWhole(server.url), expectWhole(server.url)]);
        const log = await openEventLog(server.url);
        const original = Buffer.from('new');
        await log.append([
          {
            events: [
              seal('new', undefined, { id: 'new', type: 't', data: 1, meta: { time: '' } }, { original }),
            ],
          },
        ]);
        expect(await log.last('original').finally(() => log.close())).toMatchObject({ original });
      } finally {
        await server.stop();
      }
    });
  }

  it('opens whole and intact in the EventStoreDB stand-in', async () => {
    const server = await startEsdbStandIn({ file: copy('eventstore', eventStore) });
    await expectWhole(server.url).finally(() => server.stop());
  });

  it('is imported whole from its export', async () => {
    const url = `sqlite:${join(folder, 'imported.sqlite')}`;
    async function* bytes() {
      yield exported;
    }
    const result = await importLog({ name: release, bytes }, () => openEventLog(url));
    expect(result).toMatchObject({ added: events.length, damage: undefined });
    await expectWhole(url);
  });

  it('is archived, and its seal stays true', async () => {
    const log = await openEventLog(`sqlite:${copy('to-archive.sqlite', sqlite)}`);
    const [files, now] = [join(folder, 'archive'), Date.UTC(2100, 0)];
    const { removed } = await archiveLog(log, { folder: files, before: now, now, retentionMillis: 0 });
    expect(removed).toBeGreaterThan(events.length / 3);
    const other = await openEventLog(`sqlite:${join(folder, 'to-archive.sqlite')}`);
    const beside = await log.shrink!();
    await other.append([
      { events: [seal('new', undefined, { id: 'new', type: 't', data: 1, meta: { time: '' } })] },
    ]);
    await other.close();
    const alone = await log.shrink!();
    expect([alone.inUse, alone.bytesAfter < beside.bytesBefore]).toEqual([false, true]);
    const found = await verifyWithArchive(log, files, { seal: findSeal(expected.seal) }).finally(() =>
      log.close(),
    );
    expect(found.damage).toBeUndefined();
  });

  if (archived['export.jsonl']) {
    it('is restored as it archived itself, and is whole with its files', async () => {
      const url = `sqlite:${join(folder, 'archived.sqlite')}`;
      const bytes = () => Readable.from([archived['export.jsonl']]);
      expect((await importLog({ name: release, bytes }, () => openEventLog(url))).damage).toBeUndefined();
      const log = await openEventLog(url);
      const found = await verifyWithArchive(log, archiveFolderOf(release), { seal: findSeal(expected.seal) });
      await log.close();
      expect(found.damage).toBeUndefined();
    });
  }

  describe('under a running platform', () => {
    let platform: TestPlatform;
    beforeAll(async () => {
      mkdirSync(join(folder, 'data'));
      copy('data/log.sqlite', sqlite);
      platform = await startPlatform({ dataDir: join(folder, 'data'), args: ['--open'] });
    });
    afterAll(() => platform?.stop());

    it('gives the same answers over HTTP, perhaps with more fields', async () => {
      expect(await answersAt(platform.httpUrl, Object.keys(expected.answers))).toMatchObject(
        expected.answers,
      );
    });

    it('takes each accepted message, sent again in its original bytes, for a duplicate', async () => {
      // A timetable is compared with the last of its version alone.
      const isReplaced = ({ type, stream, revision, data }: ExportedEvent) =>
        type === typeOfKind('timetable') &&
        events.some(
          (later) =>
            later.stream === stream && later.revision > revision && later.data.version === data.version,
        );
      const accepted = events.filter(
        (event) =>
          originalOf(event) &&
          ![contracts.REJECTED, 'kulkutie.trialmessage.v1'].includes(event.type) &&
          !isReplaced(event),
      );
      expect(accepted).not.toEqual([]);
      for (const event of accepted) {
        const { id, type, data, meta } = event;
        // A row of CSV is kept without its header.
        const payload = meta.origin!.format === 'csv' ? (data as object) : originalOf(event);
        const verdicts = await platform.send(kindOfType(type)!, payload);
        expect({ type, verdicts }).toMatchObject({ type, verdicts: [{ status: 'duplicate', id }] });
      }
    });

    it('goes on from its tracks, waiting routes and notifications, and announces nothing old', async () => {
      const all = await platform.collect(contracts.ALL);
      const announced = [];
      for (const { kind, message, gives } of expected.sequels) {
        const [verdict] = await platform.send(kind, message);
        expect(verdict).toMatchObject({ status: 'accepted' });
        announced.push({ id: verdict!.id }, gives);
        expect(await all.take(announced.length)).toMatchObject(announced);
      }
      expect(await platform.cli(['verify', '--seal', expected.seal])).toMatchObject({ code: 0 });
    });
  });
});
