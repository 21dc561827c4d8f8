import { randomBytes } from 'node:crypto';
import { MAX_PAYLOAD_BYTES } from '@kulkutie/contracts';
import { unpackBytes } from '@kulkutie/event-log';
import { itemsOf, toJsonThatFits, withShape } from './decode';

const payload = (data, subject = 'kulkutie.in.routeset.esko') => ({
  subject,
  data: Buffer.from(data),
  headers: undefined,
  sequence: 3,
  at: 1000,
  pending: 0,
});

it('gives each item its own bytes and receipt', () => {
  const items = itemsOf(payload('[{"messageId":1},{"messageId":2}]'));
  expect(items.map(({ bytes }) => unpackBytes(bytes).toString())).toEqual([
    '{"messageId":1}',
    '{"messageId":2}',
  ]);
  expect(items[1]).toMatchObject({ sender: 'esko', count: 2, receipt: { at: 1000, sequence: 3, index: 1 } });
});

it('passes on a payload that crashes the decoder, to be rejected', () => {
  const items = itemsOf(payload('x'), () => {
    throw new RangeError('boom');
  });
  expect(items).toMatchObject([{ bytes: { content: 'x' }, faults: [{ code: 'INTERNAL' }] }]);
});

it.each([
  ['kulkutie.in.routeset', '_'],
  ['kulkutie.in.routeset.*', '_'],
  ['kulkutie.in.routeset.esko.>', 'esko._'],
  ['kulkutie.in.routeset.väylä', 'väylä'],
  [`kulkutie.in.routeset.${'a'.repeat(127)}.b`, `${'a'.repeat(127)}_`],
])('makes the sender of %s fit a subject', (subject, sender) => {
  expect(itemsOf(payload('{}', subject))[0].sender).toBe(sender);
});

it.each([
  ['noise', randomBytes(MAX_PAYLOAD_BYTES)],
  ['control characters', Buffer.alloc(MAX_PAYLOAD_BYTES, 1)],
  ['one long text', JSON.stringify({ clientSystem: randomBytes(780_000).toString('base64') })],
])('fits a full payload of %s in the next hop, with a fault', (_, data) => {
  const json = toJsonThatFits(itemsOf(payload(data))[0]);
  expect(Buffer.byteLength(json) + 2).toBeLessThan(MAX_PAYLOAD_BYTES);
  expect(JSON.parse(json).faults.length).toBeGreaterThan(0);
});

describe('a long message on its way to validation', () => {
  const train = JSON.stringify({ trainNumber: 27, note: 'ä'.repeat(9000) });
  it.each([
    ['alone', Buffer.from(train), true],
    ['with a byte order mark', Buffer.from(`\ufeff${train}\r\n`), true],
    ['in Latin-1', Buffer.from(train, 'latin1'), true],
    ['in UTF-16', Buffer.from(`\ufeff${train}`, 'utf16le'), true],
    ['in a list', Buffer.from(`[${train},${train}]`), true],
    ['alone in a list', Buffer.from(`[${train}]`), false],
    ['in an envelope', Buffer.from(`{"data":{"trains":[${train}]}}`), false],
  ])('keeps its shape, %s', (_, bytes, travelsOnce) => {
    for (const item of itemsOf(payload(bytes, 'kulkutie.in.timetable.liike'))) {
      const sent = JSON.parse(toJsonThatFits(item));
      expect(sent.shape === undefined).toBe(travelsOnce);
      expect(withShape(sent).shape).toEqual(JSON.parse(train));
    }
  });
});
