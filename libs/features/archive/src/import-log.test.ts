import { existsSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { startEsdbStandIn } from '@kulkutie/esdb-stand-in';
import { openEventLog, seal as chain, type SealedEvent } from '@kulkutie/event-log';
import fc from 'fast-check';
import { verifyExport } from './export-file';
import { exportLog } from './export-log';
import { importLog } from './import-log';
import { exportText, fileOf, logOf, newLogFile, sampleEvents } from './sample-log.fixture';
import type { Seal } from './seal';
import { verifyLog } from './verify-log';

const events = sampleEvents();
const stranger = chain('train-9', undefined, { id: 'x', type: 't', data: 1, meta: { time: '' } });
let text: string;
let lines: string[];
let seal: Seal;

beforeAll(async () => {
  const log = await logOf(events);
  text = await exportText(log);
  lines = text.trimEnd().split('\n');
  ({ seal } = await verifyLog(log));
});

const importInto = (url: string, content: string | Buffer = text) =>
  importLog(fileOf(content), () => openEventLog(url));

async function logHolding(held: SealedEvent[]) {
  const url = `sqlite:${newLogFile()}`;
  return { url, log: await logOf(held, url) };
}

describe('export', () => {
  it('writes a header, each event as plain JSON, and the seal', () => {
    const { stream, revision, id, type, hash } = events[2]!;
    expect(lines[0]).toBe('{"kulkutie":"event-log","format":3}');
    const meta = { time: '2026-01-01T00:00:00.000Z' };
    expect(JSON.parse(lines[3]!)).toEqual({
      stream,
      revision,
      id,
      type,
      hash,
      recordedAt: expect.stringMatching(/Z$/),
      data: { track: '4' },
      meta,
    });
    expect(JSON.parse(lines[11]!)).toEqual({
      events: 10,
      seal: `seal1-10-${seal.digest}`,
      times: expect.stringMatching(/^\w{64}$/),
      bookmark: expect.objectContaining({ stream: 'train-4', revision: 1 }),
    });
  });

  it('ends where the log ended when it began', async () => {
    const log = await logOf(events);
    const growing = Object.assign(Object.create(log) as typeof log, {
      async last() {
        const last = await log.last();
        await log.append([{ events: [stranger] }]);
        return last;
      },
    });
    expect(await exportText(growing)).toContain(`seal1-10-${seal.digest}`);
  });

  it('writes a damaged log out whole, but with no seal', async () => {
    const log = await logOf(events.with(9, { ...events[9]!, data: '0' }));
    expect((await exportText(log)).trimEnd().split('\n')).toHaveLength(11);
    const drain = async (parts: AsyncIterable<string>) => {
      for await (const part of parts) expect(part).not.toContain('seal1-');
    };
    expect((await exportLog(log, drain)).damage?.code).toBe('changed');
  });
});

describe('import', () => {
  it('moves a log to EventStoreDB and back, in order, marked, and under the same seal', async () => {
    const server = await startEsdbStandIn();
    try {
      expect(await importInto(server.url)).toMatchObject({ added: 10, seal, damage: undefined });
      const moved = await logOf([], server.url);
      expect(await moved.read('train-1')).toMatchObject(
        [events[2], events[4]].map((event) => ({ hash: event!.hash, data: event!.data, imported: true })),
      );
      expect(await verifyLog(moved, { seal })).toEqual({ seal });
      const { url, log } = await logHolding([]);
      await importInto(url, await exportText(moved));
      expect(await exportText(log)).toBe(text);
    } finally {
      server.stop();
    }
  });

  it.each([
    ['a first part', events.slice(0, 4), 6],
    ['the whole', events, 0],
    ['the whole and more', [...events, stranger], 0],
    ['only the first rules, as a platform that has just started', [events[1]!], 9],
  ])('adds what is lacking when the log holds %s', async (_name, held, added) => {
    const { url, log } = await logHolding(held);
    expect(await importInto(url)).toMatchObject({ added, damage: undefined });
    expect(await importInto(url)).toMatchObject({ added: 0, damage: undefined });
    expect(await verifyLog(log, { seal })).toMatchObject({
      damage: undefined,
      seal: { events: held.length + added },
    });
  });

  it.each([
    [
      'an event of its own',
      [...events.slice(0, 3), stranger],
      /have diverged.*line 5 is .*"train-2".*the log has .*"train-9"/,
    ],
    ['other first rules', [sampleEvents(() => 0)[1]!], /began with other routing rules/],
  ])('refuses a log that has %s, and leaves it as it is', async (_name, held, message) => {
    const { url, log } = await logHolding(held);
    await expect(importInto(url)).rejects.toThrow(message);
    expect((await verifyLog(log)).seal.events).toBe(held.length);
  });

  it.each<[string, () => string | Buffer, string]>([
    ['cut between lines', () => lines.slice(0, 6).join('\n'), 'line 6 ends the file, and no seal has come'],
    ['cut inside a line', () => text.slice(0, -20), 'line 12 is not a JSON object'],
    ['cut inside its gzip', () => gzipSync(text).subarray(0, -30), 'cannot be unzipped'],
    [
      'with a changed event',
      () => text.replace('"track":"7"', '"track":"8"'),
      'line 5: event 4 (stream "train-2"',
    ],
    ['with a stream removed', () => lines.toSpliced(8, 1).join('\n'), 'the 9 events are not the 10'],
    ['with a field removed', () => text.replace('"revision":1,', ''), 'line 6 has no number in "revision"'],
    [
      'with a system stream',
      () => text.replace('"train-3"', '"$all"'),
      "line 9 cannot be stored: a stream's name",
    ],
    ['with another export after it', () => text + text, 'line 13 comes after the seal'],
  ])('writes nothing from a file %s', async (_name, content, message) => {
    const file = newLogFile();
    const result = await importInto(`sqlite:${file}`, content());
    expect(result).toMatchObject({
      checked: 'file',
      added: 0,
      damage: { message: expect.stringContaining(message) },
    });
    expect(existsSync(file)).toBe(false);
  });
});

describe('an export file', () => {
  const utf16 = (content: string) => Buffer.from(content, 'utf16le');
  const escape = (letter: string) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;

  it.each<[string, () => string | Buffer]>([
    ['a BOM and CRLF', () => `\ufeff${lines.join('\r\n')}\r\n`],
    ['CR and no last line end', () => lines.join('\r')],
    ['blank lines', () => `\n${lines.join('\n \n')}\n\n`],
    ['UTF-16LE', () => utf16(`\ufeff${text}`)],
    ['UTF-16BE', () => utf16(`\ufeff${text}`).swap16()],
    ['UTF-16 and no BOM', () => utf16(text)],
    ['Windows-1252', () => Buffer.from(text.replace('–', '\x96').replace('€', '\x80'), 'latin1')],
    ['escapes and spaces', () => text.replace(/[^\n -~]/g, escape).replaceAll('":', '": ')],
    ['gzip', () => gzipSync(text)],
  ])('reads the same when saved with %s', async (_name, content) => {
    expect(await verifyExport(fileOf(content()))).toMatchObject({ seal, damage: undefined });
  });

  it.each([
    ['', 'backup.jsonl is empty'],
    ['{"trainNumber":"1"}', 'backup.jsonl is not from `kulkutie export`'],
    ['{"kulkutie":"event-log","format":4}', 'has format 4, and this version reads up to 3'],
  ])('is not %j', async (content, message) => {
    await expect(verifyExport(fileOf(content))).rejects.toThrow(message);
  });

  it('has no endless line', async () => {
    const { damage } = await verifyExport(fileOf(`${lines[0]}\n${'x'.repeat(9 << 20)}`, 1 << 20));
    expect(damage?.message).toBe('line 2 is longer than 8388608 bytes');
  });

  it('is found damaged after any change to a letter of its events, and any cut', async () => {
    const start = lines[0]!.length + 1;
    const end = text.lastIndexOf('\n{"events"');
    await fc.assert(
      fc.asyncProperty(
        fc.integer({ min: start, max: end - 1 }),
        fc.constantFrom('x', '7', '"'),
        fc.boolean(),
        async (at, letter, cut) => {
          fc.pre(text[at] !== letter);
          const content = text.slice(0, at) + (cut ? '' : letter + text.slice(at + 1));
          expect((await verifyExport(fileOf(content, 4096))).damage).toBeDefined();
        },
      ),
      { seed: 1, numRuns: 200 },
    );
  });
});
