import { type EventLog, openEventLog } from '@kulkutie/event-log';
import { verifyExport } from './export-file';
import { sealIn } from './export-format';
import { importLog } from './import-log';
import { exportText, fileOf, logOf, newLogFile, sampleEvents } from './sample-log.fixture';
import { findSeal } from './seal';

const events = sampleEvents();
const texts: string[] = [];
let log: EventLog;
let whole: string;
const files = (...numbers: number[]) =>
  numbers.map((n) => ({ ...fileOf(texts[n]!, 4096), name: `backup-${n}` }));
const importInto = (url: string, chain: Parameters<typeof importLog>[0]) =>
  importLog(chain, () => openEventLog(url));
const endOf = (text: string) => sealIn(text.trim().split('\n').at(-1)!);
const newUrl = () => `sqlite:${newLogFile()}`;

beforeAll(async () => {
  log = await logOf([]);
  for (const count of [3, 6, 6, 10]) {
    await log.append(events.slice(0, count).map((event) => ({ events: [event] })));
    texts.push(await exportText(log, { after: endOf(texts.at(-1) ?? '') }));
  }
  whole = await exportText(log);
});

it('writes only what came after the seal', () => {
  expect(texts.map((text) => text.match(/^\{"stream"/gm)?.length ?? 0)).toEqual([3, 3, 0, 4]);
});

it.each([
  ['at once', () => [files(0, 1, 2, 3)]],
  ['one by one, and one of them twice', () => [0, 1, 1, 2, 3].map((n) => files(n))],
  ['joined into one file', () => [fileOf(texts.join(''))]],
])('restores a chain %s, with the times of recording', async (_name, imports) => {
  const url = newUrl();
  for (const chain of imports()) expect((await importInto(url, chain)).damage).toBeUndefined();
  expect(await exportText(await logOf([], url))).toBe(whole);
});

it.each([
  [
    [0, 3],
    /backup-3 goes on from event 6 .*backup-0 before it ends at event 3: a backup between them is missing/,
  ],
  [[0, 1, 1], 'they overlap, or are out of order'],
  [[0, 0], 'backup-0 is a whole export'],
  [[1], 'the log has 0 events: import the backups before it first'],
])('refuses the chain %j, and writes nothing', async (numbers, cause) => {
  const url = newUrl();
  await expect(importInto(url, files(...numbers))).rejects.toThrow(cause);
  expect(await (await logOf([], url)).last()).toBeUndefined();
});

it("refuses another log's seal, and another log's increment", async () => {
  const url = newUrl();
  const other = await logOf(sampleEvents(() => 'other').slice(0, 3), url);
  for (const text of texts.slice(0, 2))
    await expect(exportText(other, { after: endOf(text) })).rejects.toThrow(
      'does not go on from the seal in --after',
    );
  await expect(importInto(url, files(1))).rejects.toThrow('it is another log');
});

it('checks an increment only after those before it, and names the file that is damaged', async () => {
  await expect(verifyExport(files(1))).rejects.toThrow('name the backups before it too');
  const changed = { ...fileOf(texts[1]!.replace('"track":"5"', '"track":"6"')), name: 'changed' };
  expect((await verifyExport([...files(0), changed])).damage?.message).toMatch(/^changed, line 3: event 5/);
});

describe('what an increment reads', () => {
  async function increment(from: EventLog, options: Parameters<typeof exportText>[1]) {
    let read = 0;
    const counting = Object.assign(Object.create(from) as EventLog, {
      async *readAll(...args: Parameters<EventLog['readAll']>) {
        for await (const batch of from.readAll(...args)) {
          read += batch.length;
          yield batch;
        }
      },
    });
    return { text: await exportText(counting, options), read };
  }

  it('is only what is new, also for a bare seal that the data folder knows', async () => {
    const after = endOf(texts[1]!)!;
    const { stream, revision, id } = events[4]!;
    const known = { seal: after, newest: { stream, revision, id }, wayOut: '' };
    expect(await increment(log, { after })).toEqual({ text: texts[3], read: 4 });
    expect(await increment(log, { after: findSeal(texts[1]!), known })).toEqual({ text: texts[3], read: 4 });
  });

  it('is all, where the bookmark is lacking or wrong, or an older seal is to be checked', async () => {
    const after = endOf(texts[1]!)!;
    for (const options of [
      { after: findSeal(texts[1]!) },
      { after: { ...after, bookmark: { ...after.bookmark!, order: [1, 2, 3, 4, 5, 6, 7, 8] } } },
      { after: { ...after, bookmark: { ...after.bookmark!, position: '1' } } },
      { after, seal: findSeal(texts[0]!) },
    ])
      expect(await increment(log, options)).toEqual({ text: texts[3], read: 10 });
  });

  it('shows a log that ends in the same event and lacks an earlier one', async () => {
    const other = await logOf(events.slice(0, 6).toSpliced(3, 1));
    await expect(exportText(other, { after: endOf(texts[1]!) })).rejects.toThrow('does not go on from');
  });

  it('shows a new event that was changed, and a log whose end is gone', async () => {
    const after = endOf(texts[0]!);
    const changed = await logOf(events.with(4, { ...events[4]!, data: '{"track":"6"}' }));
    expect(await exportText(changed, { after })).not.toContain('"seal"');
    const known = { newest: { stream: 'train-4', revision: 1, id: events[9]!.id }, wayOut: '' };
    expect(await exportText(await logOf(events.slice(0, 9)), { after, known })).not.toContain('"seal"');
  });
});
