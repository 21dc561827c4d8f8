import { ValidateBy, validateSync } from 'class-validator';
import { capFaults, fault, faultsOf, mandatory, optional, quote, shortText, wholeNumber } from './index';

class Form {
  @ValidateBy(mandatory(wholeNumber(1, 9))) digit: unknown;
  @ValidateBy(optional(shortText(3))) word: unknown;
}
const faults = (fields: Partial<Form>) =>
  faultsOf(validateSync(Object.assign(new Form(), fields)), 'rows[2]');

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

it('quotes text so that it cannot steer a terminal', () => {
  expect(quote('a\x1b[2J\x9b\n')).toBe('"a\\u001b[2J\\u009b\\n"');
});

it('caps a list of faults, and says how many are left out', () => {
  const capped = capFaults(Array(250).fill(fault('ERR1', 'x', 'y'.repeat(5000))));
  expect(capped).toHaveLength(100);
  expect(capped[0]!.message).toHaveLength(400);
  expect(capped.at(-1)).toEqual({ code: 'MORE', field: '', message: 'and 151 more, not listed' });
  expect(capFaults(capped)).toEqual(capped);
});
