import fc from 'fast-check';
import { destinationsOf, MAX_RULES_BYTES, parseRules, sameRules } from './index';
import { fileWith, rulesOf } from './rules.fixture';

function faultsIn(text: string): string[] {
  const parsed = parseRules(text);
  return parsed.ok ? [] : parsed.errors.map(({ line, message }) => `${line}: ${message}`);
}

describe('a faulty rules file', () => {
  it('is refused with every fault and its line', () => {
    expect(faultsIn(fileWith('kind: routset', 'colour: red', 'train:', '  - 1', '  - 9-3'))).toEqual([
      expect.stringMatching(/^4: destinations.d.rules\[0\].kind is "routset"; it must be one of routeset,/),
      expect.stringMatching(/^5: destinations.d.rules\[0\].colour is not a known key; use name, kind,/),
      expect.stringMatching(/^8: destinations.d.rules\[0\].train\[1\] is "9-3"; it must be a train number/),
    ]);
  });

  it.each([
    ['', /^1: the file must have the key "destinations"/],
    ['destinations:\n  d:\n\trules: []', /^3: the file is not valid YAML/],
    ['destinations: {}\n---\ndestinations: {}', /^2: .*second document/],
    ['destinations:\n  d:\n', /^2: destinations.d must have the key "rules"/],
    ['destinations:\n  d:\n    rules:\n      kind: routeset', /^3: .*must be a list/],
    ['destinations:\n  d: {rules: []}\n  d: {rules: []}', /^3: destinations.d is already given on line 2/],
    ['destinations:\n  all: {rules: []}', /^2: destinations.all is built in/],
    [fileWith(''), /^4: .*must have "key: value" lines/],
    [fileWith('station:'), /^4: .*is empty/],
    [fileWith('station: []'), /^4: .*is an empty list/],
    [fileWith('station: HKI, PSL'), /^4: .*a list such as \[HKI, PSL\]/],
    [fileWith('clientSystem: ESKO, MIPRO'), /^4: .*a list such as/],
    [fileWith('station: [[HKI]]'), /^4: .*must be a single value/],
    [fileWith('operatingPoint: 24.118630'), /^4: .*an operating point's ID/],
    [fileWith('kind: [routeset, trackchange]', 'routeType: T'), /^5: .*give trackchange a rule of its own/],
    [fileWith('routeType: T', 'state: ACTIVE'), /^5: .*no event can meet/],
    [fileWith('name: a') + '      - name: a', /^5: .*as an earlier rule is/],
    [fileWith('station: &s [HKI]') + '      - station: *s', /^5: .*is a YAML alias/],
    ['#'.repeat(MAX_RULES_BYTES + 1), /^1: the file is larger than the limit of 64 KiB/],
  ])('says what is wrong in file %#', (text, fault) => {
    expect(faultsIn(text)).toEqual([expect.stringMatching(fault)]);
  });

  it.each(['Miku', 'a.b', '"*"', '">"', 'a b', 'a/b', 'ä', '_', '__proto__', 'a'.repeat(33)])(
    'refuses the destination name %s',
    (name) => {
      expect(faultsIn(`destinations:\n  ${name}: {rules: []}`)).toEqual([
        expect.stringMatching(/^2: .*is no destination name/),
      ]);
    },
  );

  it('has at most 100 destinations', () => {
    const file = (count: number): string =>
      `destinations:\n${Array.from({ length: count }, (_, n) => `  d${n}: {rules: []}`).join('\n')}`;
    expect(faultsIn(file(100))).toEqual([]);
    expect(faultsIn(file(101))).toEqual(['1: destinations has 101 destinations; the limit is 100']);
  });

  it('gets an answer however deep or strange it is', () => {
    expect(faultsIn('['.repeat(30_000))).not.toEqual([]);
    expect(faultsIn(`destinations: ${'['.repeat(9000)}${']'.repeat(9000)}`)).not.toEqual([]);
    const pieces = fc.constantFrom(
      ...'destinations:|rules:|kind:|train|\n|  |- |[|]|{|}|*a|&a |? |!x |"|1'.split('|'),
    );
    fc.assert(
      fc.property(fc.array(pieces, { maxLength: 20 }), (parts) => {
        for (const fault of faultsIn(parts.join(''))) expect(fault).toMatch(/^[1-9]\d*: /);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});

describe('the same rules', () => {
  const text = fileWith('station: [HKI, PSL]', 'train: [1-9, 20-29]');

  it.each([
    ['a byte order mark and CRLF', `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ['no-break spaces', text.replaceAll(' ', '\u00A0')],
    ['comments, case and order', fileWith('train: [20 - 29, 1-9] # why', 'station: [psl, HKI]')],
    ['JSON', '{"destinations": {"d": {"rules": [{"station": ["HKI", "PSL"], "train": ["1-9", "20-29"]}]}}}'],
  ])('are the same with %s', (_, other) => {
    expect(sameRules(rulesOf(text), rulesOf(other))).toBe(true);
  });

  it.each([
    ['PSL', 'TPE'],
    ['29', '30'],
    ['  d:', '  e:'],
  ])('differ when %s becomes %s', (from, to) => {
    expect(sameRules(rulesOf(text), rulesOf(text.replace(from, to)))).toBe(false);
  });
});

it('lists the built-in destination with the others', () => {
  expect(destinationsOf(rulesOf(fileWith('{}')))).toEqual(['all', 'd']);
});

it.each([
  ['{kind: restriction, state: ACTIVE}', false],
  ['{kind: [trackwork, restriction], state: [ACTIVE, PASSIVE]}', false],
  ['{restrictionType: SWITCH_LOCKED, state: ACTIVE}', false],
  ['{kind: [trackwork, restriction], state: [ACTIVE, SENT]}', true],
  ['{state: ACTIVE}', true],
])('knows whether %s can match what it asks for, and reads it from a log either way', (rule, ok) => {
  const text = `destinations:\n  works:\n    rules:\n      - ${rule}`;
  const errors = [{ line: 4, message: expect.stringContaining('matches no restriction') }];
  expect(parseRules(text)).toMatchObject(ok ? { ok } : { ok, errors });
  expect(parseRules(text, 'log').ok).toBe(true);
});
