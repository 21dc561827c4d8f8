import { Mapper } from '@kulkutie/mapping';
import { bodyFor } from './webhook-body';

const event = (data) => ({
  specversion: '1.0',
  id: 'e1',
  source: '/k',
  type: 't',
  time: '2026-03-02T06:25:10.000Z',
  data,
});
const mapper = new Mapper('data');
const sent = (data, format) => bodyFor(event(data), { format, mapper });
afterAll(() => mapper.rest());

it.each([
  [{ a: [1] }, 'json', 'application/json', '{"a":[1]}'],
  ['27;5', 'json', 'text/plain', '27;5'],
  ['<a/>', 'xml', 'application/xml', '<a/>'],
  [
    { 's:a': { '@xmlns:s': 'urn:"', b: ['<&', { '@n': 1, '#text': 'ä' }], c: null } },
    'xml',
    'application/xml',
    '<?xml version="1.0" encoding="UTF-8"?>\n<s:a xmlns:s="urn:&#34;"><b>&#60;&#38;</b><b n="1">ä</b></s:a>\n',
  ],
])('sends the result %j, with the format %s, as %s', async (data, format, type, body) => {
  expect(await sent(data, format)).toMatchObject({
    body,
    headers: { 'content-type': `${type}; charset=utf-8`, 'ce-id': 'e1' },
  });
});

it('leaves an event out only for null', async () => {
  expect(await sent(null, 'json')).toBeUndefined();
  await expect(sent(undefined, 'json')).rejects.toThrow('on event e1, its mapping gave nothing');
});

it.each([
  [{ a: 1, b: 2 }, 'one field'],
  [{ a: { 'b c': 1 } }, '"b c" is no XML name'],
  [{ a: { '@b': {} } }, '@b is an object'],
])('refuses %j as XML', (data, cause) => expect(sent(data, 'xml')).rejects.toThrow(cause));
