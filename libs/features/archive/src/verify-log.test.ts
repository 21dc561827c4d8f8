import { readFileSync, writeFileSync } from 'node:fs';
import { startEsdbStandIn } from '@kulkutie/esdb-stand-in';
import { packBody, type SealedEvent, unpackBody } from '@kulkutie/event-log';
import Database from 'better-sqlite3';
import { logOf, newLogFile, sampleEvents } from './sample-log.fixture';
import { findSeal, type Seal, sealText } from './seal';
import { verifyLog } from './verify-log';

const events = sampleEvents();
const without = (...numbers: number[]) => events.filter((_, index) => !numbers.includes(index + 1));
const swapped = (a: number, b: number) => events.with(a - 1, events[b - 1]!).with(b - 1, events[a - 1]!);
const damageOf = async (held: SealedEvent[], seal?: Seal) =>
  (await verifyLog(await logOf(held), { seal })).damage;
const swap = (a: number, b: number) =>
  `UPDATE events SET position = -(${a + b} - position) WHERE position IN (${a}, ${b}); UPDATE events SET position = abs(position)`;

let seal: Seal;
beforeAll(async () => ({ seal } = await verifyLog(await logOf(events))));

it('finds nothing wrong with an untouched log, or an empty one', async () => {
  expect(await damageOf(events, seal)).toBeUndefined();
  expect(await verifyLog(await logOf([]))).toMatchObject({ seal: { events: 0 }, damage: undefined });
});

it.each([
  [
    'changed data',
    `UPDATE events SET packed = edited(packed, 'data', 'track', 'truck') WHERE position IN (3, 9)`,
    'changed',
    3,
  ],
  [
    'a changed time',
    `UPDATE events SET packed = edited(packed, 'meta', '2026', '2025') WHERE position = 10`,
    'changed',
    10,
  ],
  ['a changed type', `UPDATE events SET type = 'x' WHERE position = 1`, 'changed', 1],
  [
    'a changed ID',
    `UPDATE events SET packed = edited(packed, 'id', '-', 'x') WHERE position = 8`,
    'changed',
    8,
  ],
  ['a changed hash', `UPDATE events SET hash = zeroblob(32) WHERE position = 4`, 'changed', 4],
  ['an event put in another stream', `UPDATE events SET stream = 'x' WHERE position = 4`, 'changed', 4],
  ['a removed event', 'DELETE FROM events WHERE position = 9', 'out-of-sequence', 9],
  ['a removed stream', 'DELETE FROM events WHERE position = 8', 'missing', 8],
  ['a removed first event', 'DELETE FROM events WHERE position = 1', 'missing', 1],
  ['two events of a stream reordered', swap(9, 10), 'out-of-sequence', 9],
  ['an effect before its cause', swap(5, 6), 'missing', 5],
  ['delivered events of two streams reordered', swap(3, 4), 'order', 7],
])('names the first bad event after %s', async (_name, sql, code, number) => {
  const file = newLogFile();
  const log = await logOf(events, `sqlite:${file}`);
  new Database(file)
    .function('edited', (packed, field, from, to) => {
      const text = unpackBody(packed);
      return packBody({ ...text, [field]: text[field].replace(from, to) });
    })
    .exec(sql)
    .close();
  const { damage } = await verifyLog(log);
  expect(damage).toMatchObject({ code, event: { number } });
  expect(damage?.message).toContain(`event ${number} (stream "${damage?.event?.stream}"`);
});

it.each([
  ["a cause removed from its stream's end", without(5), 'missing'],
  ['a removed event that a delivery names', without(6), 'missing'],
  ['a removed stream that was delivered', without(4), 'order'],
])('finds %s in a store with no numbering to show it', async (_name, held, code) => {
  const server = await startEsdbStandIn();
  const { damage } = await logOf(held, server.url)
    .then(verifyLog)
    .finally(() => server.stop());
  expect(damage?.code).toBe(code);
});

it('calls a SQLite file with a broken page damaged', async () => {
  const file = newLogFile();
  await (await logOf(events, `sqlite:${file}`)).close();
  writeFileSync(file, readFileSync(file).fill(0xff, 2 * 8192, 2 * 8192 + 100));
  expect((await verifyLog(await logOf([], `sqlite:${file}`))).damage?.code).toBe('unreadable');
});

describe('a seal', () => {
  it.each([
    ['a cut tail', without(10)],
    ['a removed stream', without(8)],
    ['a rewritten chain', sampleEvents((data, index) => (index === 2 ? { track: '9' } : data))],
    ['rewritten first rules', sampleEvents((data, index) => (index === 1 ? { version: 0 } : data))],
    ['two streams reordered', swapped(8, 9)],
  ])('finds %s, which the log alone does not show', async (_name, held) => {
    expect(await damageOf(held)).toBeUndefined();
    expect((await damageOf(held, seal))?.code).toBe('seal');
  });

  it('stays true as the log grows', async () => {
    for (const count of [0, 1, 2, 7]) {
      const early = await verifyLog(await logOf(events.slice(0, count)));
      expect(await damageOf(events, early.seal)).toBeUndefined();
    }
  });

  it('is read back from the text around it', () => {
    expect(findSeal(`intact\r\nseal: ${sealText(seal).toUpperCase()}\r\n`)).toEqual(seal);
    expect(findSeal(sealText(seal).slice(0, -1))).toBeUndefined();
  });
});
