import { plainToInstance } from 'class-transformer';
import { IsOptional, NotEquals, validateSync } from 'class-validator';
import fc from 'fast-check';
import {
  capFaults,
  checkFields,
  DROPPABLE,
  fault,
  faultsOf,
  Is,
  oneOf,
  quote,
  readFields,
  remembering,
  schemaOf,
  shortText,
  TRUE_OR_FALSE,
  wholeNumber,
} from './index';

class Form {
  @Is(wholeNumber(1, 9)) @NotEquals(7) digit!: number;
  @IsOptional() @Is(shortText(3)) word?: string;
  @IsOptional() @Is(TRUE_OR_FALSE) open = false;
  @IsOptional(DROPPABLE) @Is(wholeNumber(0)) count?: number;
}
function faults(sent) {
  const errors = [];
  readFields(Form, sent, { path: 'rows[2]', errors, warnings: [] });
  return errors;
}

it('gives the declared fields, normalised and in the order of the class', () => {
  const checked = checkFields(Form, { count: '2', other: 1, word: ' ab ', digit: '3' });
  expect(JSON.stringify(checked.value)).toBe('{"digit":3,"word":"ab","open":false,"count":2}');
  expect(checked.warnings).toMatchObject([{ code: 'UNKNOWN_FIELD', field: 'other' }]);
});

it('leaves out a faulty field that can be dropped, with a warning', () => {
  expect(checkFields(Form, { digit: 3, count: -1 })).toEqual({
    ok: true,
    value: { digit: 3, open: false },
    warnings: [expect.objectContaining({ code: 'DROPPED_FIELD', field: 'count' })],
  });
});

it("obeys class-validator's own decorators too", () => {
  expect(faults({ digit: 7 })).toEqual([
    { code: 'ERR1', field: 'rows[2].digit', message: 'rows[2].digit should not be equal to 7' },
  ]);
});

it('works under plain class-transformer and class-validator, as in a ValidationPipe', () => {
  const form = plainToInstance(Form, { digit: ' 3', open: 'maybe' });
  expect(form.digit).toBe(3);
  expect(faultsOf(validateSync(form))).toEqual([
    { code: 'INVALID_FIELD', field: 'open', message: 'open is "maybe"; it must be true or false' },
  ]);
});

it('gives the same values and faults with a memory as without', () => {
  class Row {
    @Is(wholeNumber(1, 9)) digit!: number;
    @IsOptional() @Is(shortText(3)) word?: string;
    @IsOptional(DROPPABLE) @Is(TRUE_OR_FALSE) open = false;
  }
  const remembered = remembering(Row);
  const value = fc.constantFrom(undefined, null, '', ' ', 1, '1', 0, 'true', false, 'long', [], {
    constructor: 1,
  });
  const sent = fc.record({ digit: value, word: value, open: value });
  fc.assert(
    fc.property(sent, fc.constantFrom({}, { word: 'here' }), (row, mandatory) => {
      const [one, other] = [0, 1].map(() => ({ path: '', errors: [], warnings: [], mandatory }));
      expect([remembered(row, one), one]).toEqual([readFields(Row, row, other), other]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

it('gives the schema of what it reads', () => {
  expect(schemaOf(Form)).toEqual({
    type: 'object',
    required: ['digit', 'open'],
    properties: {
      digit: { type: 'integer', minimum: 1, maximum: 9 },
      word: { type: 'string', minLength: 1, maxLength: 3 },
      open: { type: 'boolean' },
      count: { type: 'integer', minimum: 0 },
    },
  });
});

it('names the path, the value and what is expected', () => {
  expect(faults({ word: 'long' })).toEqual([
    { code: 'ERR1', field: 'rows[2].digit', message: 'rows[2].digit is missing; it is mandatory' },
    {
      code: 'INVALID_FIELD',
      field: 'rows[2].word',
      message: 'rows[2].word is "long"; it must be one line of text, at most 3 characters',
    },
  ]);
});

it("does not let class-validator expand a sender's text", () => {
  expect(faults({ digit: '$value'.repeat(10_000) })[0]!.message.length).toBeLessThan(200);
});

it('refuses very long text before it is normalised', () => {
  expect(shortText(5000).read('a\u0308'.repeat(500))).toBe('ä'.repeat(500));
  expect(shortText(5000).read('a\u0308'.repeat(501))).toBeUndefined();
});

it('reads a choice in any letter case and width, as it does a code', () => {
  expect([' arrival', 'ＡＲＲＩＶＡＬ'].map(oneOf('ARRIVAL', 'DEPARTURE').read)).toEqual([
    'ARRIVAL',
    'ARRIVAL',
  ]);
});

it('quotes text so that it cannot steer a terminal', () => {
  expect(quote('a\x1b[2J\x9b\n')).toBe('"a\\u001b[2J\\u009b\\n"');
});

it('caps a list of faults, and says how many are left out', () => {
  const capped = capFaults(Array(250).fill(fault('ERR1', 'x', 'y'.repeat(5000))));
  expect(capped).toHaveLength(100);
  expect(capped[0]!.message).toHaveLength(400);
  expect(capped.at(-1)).toEqual({ code: 'MORE', field: '', message: 'and at least 151 more, not listed' });
  expect(capFaults(capped)).toEqual(capped);
});
