import { differencesBetween } from './differences';

const part = (partIndex, name, more = {}) => ({
  partIndex,
  description: name,
  locations: [
    { operatingPointId: name, identifierRanges: [{ elementId: `${name} 1` }, { elementId: `${name} 2` }] },
  ],
  ...more,
});
const [A, B, C] = [part(1, 'A'), part(2, 'B'), part(3, 'C')];
const between = (before, after) =>
  differencesBetween({ workParts: before }, { workParts: after }).map(
    ({ field, change }) => `${field} ${change}`,
  );

it.each([
  [
    'numbered anew',
    [part(1, 'B'), part(2, 'C')],
    ['workParts[0].partIndex changed', 'workParts[1].partIndex changed'],
  ],
  ['changed', [part(2, 'B', { containsFireWork: true }), C], ['workParts[0].containsFireWork added']],
  ['joined by a new one', [B, C, part(4, 'D')], ['workParts[2] added']],
])('pairs the work parts that are left, and %s, when the first is removed', (_, after, expected) => {
  expect(between([A, B, C], after)).toEqual([...expected, 'workParts[0] removed']);
});

it('gives a long value only when asked to', () => {
  const description = 'x'.repeat(600);
  expect(differencesBetween({}, { description })).toStrictEqual([{ field: 'description', change: 'added' }]);
  expect(differencesBetween({}, { description }, Infinity)[0].after).toBe(description);
});
