import { unpackBytes } from '@kulkutie/event-log';
import { itemsThrough } from './map-payloads';

const change = (text, version = 1, after = 0) => ({
  id: `m${version}`,
  version,
  sender: 's',
  kind: 'timetable',
  text,
  after: new Date(after).toISOString(),
});
const payload = (data, more = {}) => ({
  subject: 'kulkutie.in.timetable.s',
  data: Buffer.from(data),
  at: 10,
  sequence: 1,
  ...more,
});

async function through(changes, ...payloads) {
  const items = [];
  for await (const item of itemsThrough(changes, payloads)) items.push(item);
  return items;
}
const seen = async (data) => (await through([change('{"seen": $}')], payload(data)))[0];

it.each([
  ['<a><n> 007 </n><e/></a>', { a: { n: '007', e: '' } }],
  ['<a><n>1</n><m>x</m><n>2</n></a>', { a: { n: ['1', '2'], m: 'x' } }],
  [
    '<a id="01"><n p:type="T">5<![CDATA[<]]></n></a>',
    { a: { '@id': '01', n: { '@type': 'T', '#text': '5<' } } },
  ],
  [
    '\n<?xml version="1.0"?><s:Envelope xmlns:s="urn:s" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><s:Body><n xmlns="urn:n" i:type="x:int">1</n><e i:nil="true"/></s:Body></s:Envelope>',
    { Envelope: { Body: { n: '1', e: '' } } },
  ],
  [Buffer.from('<a>Åbo</a>', 'latin1'), { a: 'Åbo' }],
  [Buffer.from('\ufeff<a>Åbo</a>', 'utf16le'), { a: 'Åbo' }],
  ['{"data": {"n": "007"}}', { data: { n: '007' } }],
])('shows a mapping %s, and keeps its bytes', async (data, value) => {
  const { shape, bytes, mapping } = await seen(data);
  expect([shape.seen, mapping]).toEqual([value, { id: 'm1', version: 1 }]);
  expect(unpackBytes(bytes).equals(Buffer.from(data))).toBe(true);
});

it.each([
  ['<a><b></a>', 'MALFORMED'],
  ['<!DOCTYPE a [<!ENTITY x "y">]><a>&x;</a>', 'DTD_REFUSED'],
  ['<a>'.repeat(40), 'TOO_DEEP'],
  ['', 'EMPTY'],
])('does not map %s', async (data, code) => expect((await seen(data)).faults).toMatchObject([{ code }]));

it('gives each message its place, also where it goes on from the middle of a payload', async () => {
  const several = '{"m":[{"n":1},{"n":2},{"n":3}]}';
  const lines = `{"m":{"n":4}}\n{"m":5}\n${several}\n{"m":[]}\n{}`;
  const items = await through(
    [change('m')],
    payload(several, { from: 1 }),
    payload(lines),
    payload(lines, { from: 4 }),
  );
  expect(
    items.map(
      ({ receipt, count, shape, faults }) => `${receipt.index}/${count} ${shape?.n ?? faults[0].message}`,
    ),
  ).toEqual([
    '1/3 2',
    '2/3 3',
    '0/5 4',
    '1/5 the mapping gave 5; it must give an object, or a list of objects',
    '2/5 the mapping made 3 messages of this one; send it in a payload of its own',
    expect.stringMatching(/^3\/5 the mapping gave an empty list/),
    expect.stringMatching(/^4\/5 the mapping gave nothing/),
    expect.stringMatching(/^4\/5 the mapping gave nothing/),
  ]);
});

it('refuses a list that is too long, or whose messages would share their free text', async () => {
  const [long] = await through([change('[1..1001].{"n": $}')], payload('{}'));
  const [shared] = await through(
    [{ ...change('[{"n": 1}, {"n": 2}]'), kind: 'trackwork' }],
    payload('{}', { subject: 'kulkutie.in.trackwork.s' }),
  );
  expect([long.faults[0].code, shared.faults[0].message]).toEqual([
    'MAPPING_STOPPED',
    expect.stringContaining('free text'),
  ]);
});

it('maps each payload as it was due when it came, and keeps their order', async () => {
  const changes = [change('{"n": n + 10}', 1, 10), change(undefined, 2, 20)];
  const items = await through(changes, ...[10, 11, 20, 21].map((at, n) => payload(`{"n":${n}}`, { at })));
  expect(items.map(({ shape }) => shape.n)).toEqual([0, 11, 12, 3]);
});
