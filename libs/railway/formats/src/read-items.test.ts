import { decodeText } from './text';
import { ENCODINGS } from './encodings.fixture';
import { readItems } from './read-items';

const XML = ['json', 'xml'] as const;
const CSV = ['json', 'csv'] as const;
/** Each item's value, or its fault's code. */
const read = (text: string | Buffer, formats = XML) =>
  readItems(formats, Buffer.from(text)).map((item) => item.faults?.[0]?.code ?? item.value);
const xml = (id: number | string) => `<RouteSetMessage><A>${id}</A></RouteSetMessage>`;
const [a1, a2] = [{ A: '1' }, { A: '2' }];
const [j1, j2] = [JSON.stringify(a1), JSON.stringify(a2)];

describe.each(ENCODINGS)('in %s', (_, encode) => {
  it.each([
    [XML, '{"A":"LÄ"}', '{"A":"2"}', '$1\n$2\n'],
    [XML, '{"A":"LÄ"}', '{"A":"2"}', '[\n  $1,\n  $2\n]\n'],
    [XML, xml('LÄ'), xml(2), '<?xml version="1.0" encoding="ISO-8859-1"?>\n<All>$1\n$2</All>'],
    [CSV, '1;LÄ', '2;2', 'id;A\n$1\n$2\n'],
  ])('%s %s keeps its text and its own bytes', (formats, first, second, layout) => {
    const items = readItems(formats, encode(layout.replace('$1', first).replace('$2', second)));
    expect(items.map(({ value }) => value)).toMatchObject([{ A: 'LÄ' }, a2]);
    expect(items.map(({ bytes }) => decodeText(bytes))).toEqual([first, second]);
  });

  it("keeps all of a payload's bytes for its only message", () => {
    const payload = encode(`<?xml version="1.0"?>\n<Envelope><Body>${xml('Ä')}</Body></Envelope>\n`);
    expect(readItems(XML, payload)).toEqual([{ bytes: payload, format: 'xml', value: { A: 'Ä' } }]);
  });
});

describe('JSON', () => {
  it.each([
    ['joined files', `\ufeff[${j1}]\n\ufeff${j2}\n\x1a`, [a1, a2]],
    ['braces and quotes in text', '[{"A":"}],\\"\\\\"},{"A":"2"}]', [{ A: '}],"\\' }, a2]],
    ['pretty objects one after another', '{\n"A": "1"\n}\n{\n"A": "2"\n}', [a1, a2]],
    ['a line that is not JSON', `${j1}\noops\nagain\n${j2}`, [a1, 'MALFORMED', 'MALFORMED', a2]],
    ['text before the first line', `a title\nand more\n${j1}`, ['MALFORMED', a1]],
    ['a bad element', `[${j1},{"A":nope},7,${j2}]`, [a1, 'MALFORMED', 7, a2]],
    ['an element that lost its brace', `[{"A":"0",${j1},${j2}]`, ['MALFORMED', a1, a2]],
    ['a list cut in an element', `[${j1},{"A":"`, [a1, 'MALFORMED']],
    ['a list cut between elements', `[${j1},${j2}`, [a1, a2, 'CUT_OFF']],
    ['nothing', ' \r\n', ['EMPTY']],
    ['an empty list', '[]', ['EMPTY']],
  ])('%s', (_, text, expected) => {
    expect(read(text)).toEqual(expected);
  });

  it('spares the other lines wherever one is cut', () => {
    const line = '{"a":[{"b":"c\\"d"},{"e":1}],"f":{"g":null}}';
    for (let length = 1; length < line.length; length++) {
      expect(read([j1, line.slice(0, length), j2, j1].join('\n'))).toEqual([a1, 'MALFORMED', a2, a1]);
      expect(read([line.slice(0, length), j2].join('\r\n'))).toEqual(['MALFORMED', a2]);
    }
  });

  it('names the line and the column of a syntax error', () => {
    const [item] = readItems(XML, Buffer.from('{\r\n  "A": 1,\r\n  }'));
    expect(item!.faults![0]!.message).toMatch(/^the message is not valid JSON: .* at its line 3, column 3$/);
  });

  it.each(['Åbo', 'Hyvinkää', 'Björneborg'])('reads %s in a short message in Latin-1', (A) => {
    expect(read(Buffer.from(JSON.stringify({ A }), 'latin1'))).toEqual([{ A }]);
  });

  it('reads Windows punctuation in a file that is not UTF-8', () => {
    expect(read(Buffer.from('{"A":"5 \x80 \x96 \xe4"}', 'latin1'))).toEqual([{ A: '5 € – ä' }]);
  });
});

describe('XML', () => {
  it.each([
    ['prefixes', '<r:routesetMESSAGE xmlns:r="urn:r"><r:A>1</r:A></r:routesetMESSAGE>', [a1]],
    [
      'CDATA and references',
      xml('<![CDATA[</RouteSetMessage>]]>&#196;&amp;'),
      [{ A: '</RouteSetMessage>Ä&' }],
    ],
    ['a message in a comment', `<All><!-- ${xml(0)} -->${xml(1)}${xml(2)}</All>`, [a1, a2]],
    ['joined files', `<?xml version="1.0"?>${xml(1)}\n\ufeff<?xml version="1.0"?>${xml(2)}`, [a1, a2]],
    ['a bad message', `<All>${xml(1)}${xml('<B>')}${xml(2)}</All>`, [a1, 'MALFORMED', a2]],
    ['a message that is cut', `${xml(1)}\n<RouteSetMessage><A>\n${xml(2)}`, [a1, 'MALFORMED', a2]],
    [
      'a misnamed message',
      `<All>${xml(1)}<Rout><RouteType>T</RouteType></Rout>${xml(2)}</All>`,
      [a1, 'MALFORMED', a2],
    ],
    ['JSON among XML', `${xml(1)}\n${j1}\n${xml(2)}`, [a1, 'MALFORMED', a2]],
    ['an envelope that is cut', `<All>${xml(1)}${xml(2)}`, [a1, a2, 'CUT_OFF']],
    ['another document', '<html><body/></html>', ['MALFORMED']],
    ['an entity that is not defined', xml('&e;'), ['MALFORMED']],
    ['a DTD', `<!DOCTYPE a [<!ENTITY e "x">]>${xml('&e;')}`, ['DTD_REFUSED']],
    [
      'a DTD before several messages',
      `<!DOCTYPE All SYSTEM "a.dtd"><All>${xml(1)}${xml(2)}</All>`,
      ['DTD_REFUSED'],
    ],
  ])('%s', (_, text, expected) => {
    expect(read(text)).toEqual(expected);
  });
});

describe('CSV', () => {
  const rows = [
    { id: '1', name: 'a' },
    { id: '2', name: 'b' },
  ];
  it.each([
    ['tabs', 'id\tname\n1\ta\n2\tb'],
    ["Excel's hint and empty rows", 'sep=;\r\nid;name\r\n1;a\r\n;\r\n\r\n2;b\r\n;\r\n'],
    ['quotes and spaces', '"id", "name"\n"1", "a"\n 2 , b '],
    ['a title above the header', 'Elements of Tampere,\nExported 1.2.2026\n\nid,name\n1,a\n2,b'],
    ['old Mac line ends', 'id,name\r1,a\r2,b\r'],
  ])('%s', (_, text) => {
    expect(read(text, CSV)).toEqual(rows);
  });

  it('keeps delimiters, quotes and line breaks that are quoted', () => {
    expect(read('id,name\n1,"a,""b""\nc"\n2,b', CSV)).toEqual([{ id: '1', name: 'a,"b"\nc' }, rows[1]]);
  });

  it('rejects a row with too many cells, and what an open quote takes in', () => {
    const bad = 'MALFORMED';
    expect(read('id,name\n1,a\n0,x,y\n2,b', CSV)).toEqual([rows[0], bad, rows[1]]);
    expect(read('id,name\n0,"x\n1,"a"\n2,b', CSV)).toEqual([bad, rows[1]]);
    expect(read('id,name\n1,a\n0,"x\n2,b', CSV)).toEqual([rows[0], bad]);
  });

  it.each(['\n', '\r\n', '\r'])('reads each row of a long table once, with %j', (end) => {
    const ids = Array.from({ length: 3000 }, (_, id) => `Ä${id}`);
    expect(read(['id,name', ...ids.map((id) => `${id},"a"`)].join(end), CSV).map(({ id }) => id)).toEqual(
      ids,
    );
  });

  it('gives one verdict for a table with no header', () => {
    expect(read('1,a\n2,b', CSV)).toEqual(['MALFORMED']);
  });
});

describe('limits', () => {
  const nested = (depth: number) => `${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`;

  it('allows nesting 32 deep and no more, and spares the neighbours', () => {
    expect(read(nested(32))).toEqual([JSON.parse(nested(32))]);
    expect(read(`${nested(33)}\n${j1}`)).toEqual(['TOO_DEEP', a1]);
    expect(read(`[${nested(100_000)},${j1}]`)).toEqual(['TOO_DEEP', a1]);
    expect(read('['.repeat(1_000_000))).toEqual(['MALFORMED']);
    expect(read(xml('<b>'.repeat(31) + '</b>'.repeat(31)))).toEqual(['TOO_DEEP']);
    expect(read('<b>'.repeat(300_000))).toEqual(['TOO_DEEP']);
  });

  it('allows 20,000 messages and no more', () => {
    expect(read('{}\n'.repeat(20_000))).toHaveLength(20_000);
    expect(read('{}\n'.repeat(20_001))).toEqual(['TOO_MANY_MESSAGES']);
  });
});
