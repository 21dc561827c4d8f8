import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as contracts from '@kulkutie/contracts';
import { findSeal, importLog, sealText, verifyLog } from '@kulkutie/archive';
import { kindOfType, KINDS, typeOfKind } from '@kulkutie/kinds';
import { startEsdbStandIn } from '@kulkutie/esdb-stand-in';
import { openEventLog, unpackBytes, unseal } from '@kulkutie/event-log';
import { removeFolder, startPlatform, tempFolder, type TestPlatform } from '@kulkutie/testing';
import { answersAt } from './answers';
import { readStoredLog, storedReleases } from './stored-log';

interface ExportedEvent extends contracts.LogEvent {
  stream: string;
  revision: number;
  hash: string;
}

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
  const stored = storedReleases().flatMap((release) => eventsIn(readStoredLog(release).exported));
  expect(stored.map(({ type }) => type)).toEqual(
    expect.arrayContaining([...KINDS.map(typeOfKind), ...named]),
  );
});

describe.each(storedReleases())('the log that %s stored', (release) => {
  const { sqlite, eventStore, exported, expected } = readStoredLog(release);
  const events = eventsIn(exported);
  const folder = tempFolder();
  afterAll(() => removeFolder(folder));

  function copy(name: string, content: Buffer): string {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  }

  async function expectWhole(url: string) {
    const log = await openEventLog(url);
    try {
      const read = [];
      for await (const batch of log.readAll(undefined, { parts: 'stored' })) read.push(...batch);
      expect(read.map((event) => ({ ...event, ...unseal(event) }))).toMatchObject(events);
      const { seal, damage } = await verifyLog(log, { seal: findSeal(expected.seal) });
      expect([sealText(seal), damage]).toEqual([expected.seal, undefined]);
    } finally {
      await log.close();
    }
  }

  it('opens whole and intact in SQLite', () => expectWhole(`sqlite:${copy('log.sqlite', sqlite)}`));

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

  describe('under a running platform', () => {
    let platform: TestPlatform;
    beforeAll(async () => {
      mkdirSync(join(folder, 'data'));
      copy('data/log.sqlite', sqlite);
      platform = await startPlatform({ dataDir: join(folder, 'data') });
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
        (event) => event.meta.origin && event.type !== contracts.REJECTED && !isReplaced(event),
      );
      expect(accepted).not.toEqual([]);
      for (const { id, type, data, meta } of accepted) {
        // A row of CSV is kept without its header.
        const payload = meta.origin!.format === 'csv' ? (data as object) : unpackBytes(meta.origin!.bytes);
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
