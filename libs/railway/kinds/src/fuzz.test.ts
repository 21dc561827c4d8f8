import fc from 'fast-check';
import { splitInput } from '@kulkutie/formats';
import type { InputKind } from './definitions';
import { CONTEXT, example } from './examples.fixture';
import { aboutOf, checkItem, decodePayload, inputDefinitionOf } from './index';
import { INPUT_KINDS } from './kind-names';

// KULKUTIE_FUZZ_SEED and KULKUTIE_FUZZ_RUNS make a longer or another search.
const RUNS = {
  seed: Number(process.env.KULKUTIE_FUZZ_SEED ?? 1),
  numRuns: Number(process.env.KULKUTIE_FUZZ_RUNS ?? 150),
};

const json = example('route-set.json');
const xml = example('route-set.xml');
const bareXml = xml.slice(xml.indexOf('<RouteSetMessage>'));
const JSON_SAMPLES: [InputKind, string, string][] = [
  ['routeset', 'JSON', json],
  ['routeset', "Digitraffic's form", example('route-set-digitraffic.json')],
  ['timetable', 'JSON', example('timetable.json')],
  ['stations', 'JSON', example('stations.json')],
  ['trackwork', 'JSON', example('tampere-track-work.json')],
  ['restriction', 'JSON', example('restriction.json')],
  ['elements', 'JSON', '[{"id":"1.2.246.586.1.24.1","kind":"switch","station":"TPE","name":"V1"}]'],
];
const SAMPLES: [InputKind, string, string][] = [
  ...JSON_SAMPLES,
  ['routeset', 'JSON Lines', `${JSON.stringify(JSON.parse(json))}\n`.repeat(3)],
  ['routeset', 'XML', xml],
  ['routeset', 'an XML envelope', `<s:Body>${bareXml.repeat(3)}</s:Body>`],
  ['elements', 'CSV', example('elements.csv')],
];

/** Takes a payload as far as the services do, and counts the messages that pass. */
function expectVerdicts(kind: InputKind, payload: Uint8Array): number {
  const items = decodePayload(kind, payload);
  expect(items.length).toBeGreaterThan(0);
  return items.filter((item) => {
    const shape: unknown = JSON.parse(JSON.stringify(item.shape ?? null));
    aboutOf(kind, shape);
    const checked = item.faults
      ? { ok: false as const, errors: item.faults }
      : checkItem(kind, { format: item.format, shape }, CONTEXT);
    if (!checked.ok) {
      expect(checked.errors[0]).toMatchObject({
        code: expect.stringMatching(/^[A-Z_1]+$/),
        message: expect.stringMatching(/\w/),
      });
      return false;
    }
    const { duplicates } = inputDefinitionOf(kind);
    const admission = duplicates.admit(checked.value.value, () => undefined);
    const data = JSON.stringify(admission.status === 'accepted' && admission.data);
    const first = { id: 'first', ...duplicates.indexEntry(data) };
    expect(duplicates.admit(checked.value.value, (key) => (key === first.key ? first : undefined))).toEqual({
      status: 'duplicate',
      id: 'first',
    });
    return true;
  }).length;
}

const TOKENS = [
  ...'{}[]",:;<>/\\&\n\r\t\0\xff\xc3',
  '\n{',
  '<!--',
  '<![CDATA[',
  '<?',
  '<!DOCTYPE',
  '\\ud800',
  '&#0;',
  '1e999',
  '<RouteSetMessage>',
  '\xef\xbb\xbf',
];
const edits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(2), fc.nat(200)), fc.constantFrom('', ...TOKENS)), {
  minLength: 1,
  maxLength: 5,
});

function edited(sample: string, changes: [number, number, string][], utf16: boolean): Buffer {
  const units = changes.reduce((text, [place, length, token]) => {
    const at = place % (text.length + 1);
    return text.slice(0, at) + token + text.slice(at + length);
  }, Buffer.from(sample).toString('latin1'));
  return Buffer.from(units, utf16 ? 'utf16le' : 'latin1');
}

/** Every object and list in a value, with each of its keys. */
function slotsOf(value: unknown): [Record<string, unknown>, string][] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, child]) => [
    [value as Record<string, unknown>, key],
    ...slotsOf(child),
  ]);
}

describe('every input gets a verdict', () => {
  it.each(INPUT_KINDS)('noise as %s', (kind) => {
    const soup = fc
      .array(fc.constantFrom('id', 'a', ...TOKENS), { size: 'medium' })
      .map((tokens) => Buffer.from(tokens.join(''), 'latin1'));
    fc.assert(
      fc.property(fc.oneof(fc.uint8Array(), soup), (bytes) => void expectVerdicts(kind, bytes)),
      RUNS,
    );
  });

  it.each(SAMPLES)(
    '%s in %s with its bytes damaged, whole and cut into payloads',
    async (kind, _, sample) => {
      expect(expectVerdicts(kind, Buffer.from(sample))).toBeGreaterThan(0);
      await fc.assert(
        fc.asyncProperty(
          edits,
          fc.boolean(),
          fc.integer({ min: 300, max: 2000 }),
          async (changes, utf16, maxBytes) => {
            const payload = edited(sample, changes, utf16);
            expectVerdicts(kind, payload);
            let pieces = 0;
            for await (const piece of splitInput(inputDefinitionOf(kind).formats, payload, {
              maxBytes,
              maxItems: 2,
            })) {
              if (!piece.fault) expect(piece.payload.length).toBeLessThanOrEqual(maxBytes);
              pieces++;
            }
            expect(pieces).toBeGreaterThan(0);
          },
        ),
        RUNS,
      );
    },
  );

  it.each(JSON_SAMPLES)('%s in %s with any value in any field', (kind, _, sample) => {
    const odd = fc.constantFrom<unknown>(
      '',
      '\ud800',
      'ß',
      '__proto__',
      '9999-12-31T24:00:00',
      -0,
      1e308,
      { toString: 1, constructor: null },
      [[]],
    );
    const values = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.string({ unit: 'binary' }), odd);
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(), values), { minLength: 1, maxLength: 3 }), (changes) => {
        const message: unknown = JSON.parse(sample);
        const slots = slotsOf(message);
        for (const [place, value] of changes) {
          const [parent, key] = slots[place % slots.length]!;
          parent[key] = value;
        }
        expectVerdicts(kind, Buffer.from(JSON.stringify(message)));
      }),
      RUNS,
    );
  });
});
