import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { removeFolder, tempFolder } from '@kulkutie/testing';
import { clientFacts } from './client-facts';
import { helpFacts } from './command-facts';
import { currentFacts } from './current-facts';
import { openApiFacts } from './http-facts';
import { xsdFacts } from './message-facts';
import { schemaFacts } from './schema-facts';
import { lacking, readChangelog, readSnapshot, record, SNAPSHOT, unannounced } from './snapshot';

const folder = tempFolder();
afterAll(() => removeFolder(folder));

// A line listed here was promised to users. See docs/reference/compatibility.md.
it('keeps the released interface, but for the breaks that the changelog tells of', async () => {
  const recorded = readSnapshot(SNAPSHOT);
  expect(unannounced(recorded, await currentFacts(), readChangelog())).toEqual([]);
  for (const part of ['client', 'command', 'event', 'http', 'metric', 'schema', 'setting', 'subject']) {
    expect(recorded).toContainEqual(expect.stringMatching(`^${part} `));
  }
}, 240_000);

it("records a removal only where the newest release's upgrade steps name it", () => {
  const file = join(folder, 'snapshot.txt');
  writeFileSync(file, 'flag a\r\nflag a is on\r\nflag ab\r\nflag old\r\nkept\r\n');
  const changelog = '# Log\n## 2\n- Use b. <!-- breaks: flag a -->\n## 1\n<!-- breaks: flag old -->';
  expect(record(file, ['new', 'kept', 'new'], changelog)).toEqual(['flag ab', 'flag old']);
  expect(readSnapshot(file)).toEqual(['flag ab', 'flag old', 'kept', 'new']);
});

type Edit = [what: string, from: string, to: string];

/** Edits the text of an interface, and sees what the guard makes of it. */
function guards(text: string, factsOf: (text: string) => string[], edits: { breaks: Edit[]; adds: Edit[] }) {
  let before: string[];
  const brokenBy = (from: string, to: string): string[] => {
    expect(text).toContain(from);
    return lacking((before ??= factsOf(text)), factsOf(text.replace(from, to)));
  };
  it.each(edits.breaks)('fails on %s', (_, from, to) => expect(brokenBy(from, to)).not.toEqual([]));
  it.each(edits.adds)('passes %s', (_, from, to) => expect(brokenBy(from, to)).toEqual([]));
}

describe('the guard of a command', () => {
  const help = new Command('send')
    .argument('<kind>', 'the kind')
    .option('-q, --quiet', 'say less')
    .addOption(
      new Option('--as <format>', 'how to print '.repeat(6)).choices(['csv', 'text']).default('text'),
    )
    .helpInformation();
  guards(help, (text) => helpFacts('send', text), {
    breaks: [
      ['a renamed flag', '--quiet', '--still'],
      ['a lost short flag', '-q, --quiet', '--quiet'],
      ['a lost choice', '"csv",', ''],
      ['another default', '"text")', '"csv")'],
      ['one more mandatory argument', '<kind>', '<kind> <file>'],
    ],
    adds: [
      ['a new flag', 'Options:\n', 'Options:\n  --json  print JSON\n'],
      ['an optional argument', '<kind>', '<kind> [file]'],
      ['other wording', 'say less', 'say little'],
    ],
  });
});

describe('the guard of a JSON Schema', () => {
  const schema = '{"required":["id"],"properties":{"id":{"type":"string"},"kind":{"enum":["T","S"]}}}';
  guards(schema, (text) => schemaFacts('route', JSON.parse(text), 'in'), {
    breaks: [
      ['a renamed field', '"kind"', '"type"'],
      ['another type', '"string"', '"number"'],
      ['a new limit', '"string"', '"string","maxLength":3'],
      ['a lost value', ',"S"', ''],
      ['one more field that a sender must give', '["id"]', '["id","kind"]'],
    ],
    adds: [
      ['an optional field', '"kind"', '"more":{},"kind"'],
      ['a new value', '"S"', '"S","C"'],
      ['a description', '"type"', '"description":"An ID","type"'],
    ],
  });
});

describe('the guard of the XSD', () => {
  const xsd = '<xs:sequence><xs:element name="ID" type="xs:int"/></xs:sequence>';
  guards(xsd, (text) => xsdFacts('route', text), {
    breaks: [
      ['another type', 'xs:int', 'xs:date'],
      ['one more mandatory element', '/>', '/><xs:element name="More"/>'],
    ],
    adds: [['an optional element', '/>', '/><xs:element name="More" minOccurs="0"/>']],
  });
});

describe('the guard of the HTTP API', () => {
  const answer = { schema: { required: ['id'], properties: { id: {}, track: {} } } };
  const get = {
    parameters: [{ in: 'query', name: 'asOf' }],
    responses: { 200: { content: { json: answer } } },
  };
  guards(JSON.stringify({ paths: { '/trains': { get } } }), (text) => openApiFacts(JSON.parse(text)), {
    breaks: [
      ['a moved route', '/trains', '/runs'],
      ['a renamed parameter', 'asOf', 'at'],
      ['a parameter that becomes mandatory', '"asOf"', '"asOf","required":true'],
      ['a lost field', ',"track":{}', ''],
      ['a field that is no longer always there', '["id"]', '[]'],
    ],
    adds: [
      ['a new route', '"/trains"', '"/stations":{"get":{}},"/trains"'],
      ['one more field that is always there', '["id"]', '["id","track"]'],
    ],
  });
});

it("sees an answer's fields through a type that has been given a name", () => {
  const factsOf = (schema, schemas = {}) =>
    openApiFacts({
      paths: { '/trains': { get: { responses: { 200: { content: { json: { schema } } } } } } },
      components: { schemas },
    });
  const [Train, named] = [{ properties: { track: {} } }, { allOf: [{ $ref: '#/components/schemas/Train' }] }];
  expect(factsOf(named, { Train })).toEqual(factsOf(Train));
  expect(lacking(factsOf(Train), factsOf(named, { Train: {} }))).toEqual([expect.stringContaining('.track')]);
});

describe('the guard of the client', () => {
  const source = `interface Verdict { status: 'accepted' | 'rejected'; id: string }
    export declare function send(kind: string): Promise<Verdict[]>;`;
  const factsOf = (text: string): string[] => {
    writeFileSync(join(folder, 'client.ts'), text);
    return clientFacts(join(folder, 'client.ts'), { lib: ['lib.es5.d.ts'], types: [] });
  };
  guards(source, factsOf, {
    breaks: [
      ['a renamed export', 'send', 'post'],
      ['a changed field of a result', 'id: string', 'id: number'],
      ['one more mandatory parameter', 'kind: string', 'kind: string, more: number'],
    ],
    adds: [
      ['a new field and a new value', '; id', " | 'duplicate'; more: number; id"],
      ['an optional parameter', 'kind: string', 'kind: string, more?: number'],
    ],
  });
});
