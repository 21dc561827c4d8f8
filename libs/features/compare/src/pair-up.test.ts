import { pairUp } from './pair-up';

/** `5@10` is track 5, told at 10. */
const told = (text) =>
  text
    .split(' ')
    .filter(Boolean)
    .map((one) => ({ one, track: one.split('@')[0], at: Number(one.split('@')[1]) }));

it.each([
  ['the same track before the nearer time', '5@10 6@20', '6@11', ['6@20 6@11', '5@10 -']],
  ['there and back again, by time', '5@10 4@20 5@30', '5@31', ['5@30 5@31', '5@10 -', '4@20 -']],
  ['what is left over as a difference', '5@10', '7@50 6@12', ['5@10 6@12', '- 7@50']],
  ['a repeat as its first telling', '5@10 5@10', '5@14 5@12', ['5@10 5@12']],
  ['nothing with nothing', '', '', []],
])('pairs %s', (_name, ours, theirs, pairs) => {
  expect(pairUp(told(ours), told(theirs)).map(([a, b]) => `${a?.one ?? '-'} ${b?.one ?? '-'}`)).toEqual(
    pairs,
  );
});
