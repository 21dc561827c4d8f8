import fc from 'fast-check';
import { ENCODINGS } from './encodings.fixture';
import { readItems } from './read-items';
import { type Input, type Piece, splitInput } from './split-input';

const XML = ['json', 'xml'] as const;
const CSV = ['json', 'csv'] as const;
const limits = { maxBytes: 600, maxItems: 7 };

async function split(formats, input: Input): Promise<Piece[]> {
  const pieces = [];
  for await (const piece of splitInput(formats, input, limits)) pieces.push(piece);
  return pieces;
}
const outcomes = (formats, payload: Uint8Array) =>
  readItems(formats, payload).map((item) => item.faults?.[0]?.code ?? (item.value as { A: string }).A);
const outcomesOf = (formats, pieces: Piece[]) =>
  pieces.flatMap((piece) => (piece.fault ? piece.fault.code : outcomes(formats, piece.payload)));

function* chunked(bytes: Buffer, size: number) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

const json = (A: string) => JSON.stringify({ A });
const xml = (A: string) => `<r:RouteSetMessage><A>${A}</A></r:RouteSetMessage>`;
const LAYOUTS: [string, string, (texts: string[]) => string][] = [
  ['JSON Lines', ['json'], (texts) => texts.map(json).join('\n')],
  [
    'a list',
    ['json'],
    (texts) =>
      JSON.stringify(
        texts.map((A) => ({ A })),
        null,
        1,
      ),
  ],
  ['XML', XML, (texts) => `<?xml version="1.0"?>\n<s:Body xmlns:r="r">${texts.map(xml).join('\n')}</s:Body>`],
  ['CSV', CSV, (texts) => `id;A\n${texts.map((A) => `1;"${A}"`).join('\n')}\n`],
];

describe.each(LAYOUTS)('%s', (_, formats, layOut) => {
  it('gives every message once and in order, within the limits, however it is encoded and chunked', async () => {
    const text = fc.oneof(
      { weight: 12, arbitrary: fc.stringMatching(/^[aÄ{}[\],;]{1,60}$/).filter((A) => !A.includes(']]')) },
      { weight: 1, arbitrary: fc.integer({ min: 601, max: 6000 }).map((length) => '{ä'.repeat(length)) },
    );
    const texts = fc.array(text, { minLength: 1, maxLength: 60, size: 'max' });
    await fc.assert(
      fc.asyncProperty(
        texts,
        fc.constantFrom(...ENCODINGS),
        fc.integer({ min: 7, max: 3000 }),
        async (all, [, encode], size) => {
          const pieces = await split(formats, chunked(encode(layOut(all)), size));
          expect(outcomesOf(formats, pieces)).toEqual(all.map((A) => (A.length > 600 ? 'TOO_LARGE' : A)));
          for (const piece of pieces) {
            if (piece.fault) continue;
            expect(piece.payload.length).toBeLessThanOrEqual(limits.maxBytes);
            expect(piece.count).toBeLessThanOrEqual(limits.maxItems);
            expect(outcomes(formats, piece.payload)).toHaveLength(piece.count);
          }
        },
      ),
      { seed: 5, numRuns: 100 },
    );
  });

  it('leaves an input that fits untouched', async () => {
    const payload = Buffer.from(`\ufeff${layOut(['a', 'b'])}`);
    expect(await split(formats, payload)).toEqual([{ payload, count: 2 }]);
  });
});

describe('a live feed', () => {
  const lulled = (parts) => parts.flatMap((part) => [Buffer.from(part), Buffer.alloc(0)]);
  const backlog = Array.from({ length: 200 }, (_, index) => `m${index}`);

  it.each([
    ['JSON Lines', [json('a'), `\n${json('b')}\n`, '\n'], ['a', 'b']],
    ['a bad line', ['{"A":\n', `${json('b')}\n`], ['MALFORMED', 'b']],
    ['XML', [`<?xml version="1.0"?>\n`, xml('a'), `<All>${xml('b')}`, '</All>'], ['a', 'b']],
    ['a backlog', [backlog.map(json).join('\n'), json('a')], [...backlog, 'a']],
  ])('sends %s at a lull, before the input ends', async (_, parts, expected) => {
    const pieces = [];
    function* feed() {
      yield* lulled(parts);
      expect(outcomesOf(XML, pieces)).toEqual(expected);
    }
    for await (const piece of splitInput(XML, feed(), limits)) pieces.push(piece);
    expect(outcomesOf(XML, pieces)).toEqual(expected);
  });

  it.each([
    ...LAYOUTS,
    [
      'indented objects',
      XML,
      (texts) => texts.map((A) => JSON.stringify({ A, B: [{}] }, null, 1)).join('\n'),
    ],
  ])('cuts no message of %s, with a lull after each character', async (_, formats, layOut) => {
    const texts = ['a}', 'b]', 'c'];
    expect(outcomesOf(formats, await split(formats, lulled([...layOut(texts)])))).toEqual(texts);
  });
});

const many = Array.from({ length: 100 }, (_, index) => `message ${index}`);

it('gives bad lines the verdicts that they get in one payload', async () => {
  const lines = many.map((A, index) => (index % 3 ? json(A) : json(A).slice(0, 1 + (index % 14))));
  const input = Buffer.from(lines.join('\n'));
  expect(outcomesOf(XML, await split(XML, input))).toEqual(outcomes(XML, input));
});

it.each([
  ['a list that is cut off', `[${many.map(json).join()}`, [...many, 'CUT_OFF']],
  ['an envelope that is cut off', `<All>${many.map(xml).join('')}`, [...many, 'CUT_OFF']],
  ['a DTD', `<!DOCTYPE All><All>${many.map(xml).join('')}</All>`, ['DTD_REFUSED']],
  ['nothing but blanks', ' '.repeat(5000), ['EMPTY']],
  ['no bytes', '', ['EMPTY']],
])('tells of %s', async (_, text, expected) => {
  expect(outcomesOf(XML, await split(XML, Buffer.from(text)))).toEqual(expected);
});

it('gives up on a message with no end, and says that the rest was not sent', async () => {
  function* endless() {
    yield Buffer.from(`${json('a')}\n{"A":"`);
    for (;;) yield Buffer.alloc(2 ** 20, 'x');
  }
  const pieces = [];
  for await (const piece of splitInput(XML, endless())) pieces.push(piece);
  expect(outcomesOf(XML, pieces)).toEqual(['a', 'TOO_LARGE']);
  expect(pieces[1].fault.message).toContain('nor what follows it');
});

it('reads an endless input only as far as it is asked, and then lets it go', async () => {
  let [read, closed] = [0, false];
  function* endless() {
    try {
      for (;;) yield Buffer.from(`${json(String(read++))}\n`);
    } finally {
      closed = true;
    }
  }
  const pieces = splitInput(XML, endless(), limits);
  await pieces.next();
  await pieces.return(undefined);
  expect(read).toBeLessThan(300);
  expect(closed).toBe(true);
});

it("keeps a sender's own XML whole, or says that it is too large", async () => {
  const piecesOf = async (lines) => {
    const found = [];
    for await (const piece of splitInput(['json'], Buffer.from(`<a>${'<b/>\n'.repeat(lines)}</a>`)))
      found.push(piece);
    return found;
  };
  expect(await piecesOf(10_001)).toMatchObject([{ count: 1 }]);
  expect(await piecesOf(220_000)).toMatchObject([{ fault: { code: 'TOO_LARGE' } }]);
});
