import { gapsIn } from './id-gaps';

it.each([
  ['an unbroken count', [4, 5, 6], []],
  ['lost messages', [1, 2, 5, 7], ['3-4', '6-6']],
  ['one that comes late', [1, 3, 4, 2, 5], []],
  ['a wrap', [9_999_998, 9_999_999, 1, 2], []],
  ['a restart, with a loss after it', [500, 501, 1, 3], ['2-2']],
])('finds the gaps in %s', (_name, ids, gaps) => {
  expect(gapsIn(ids).map(({ first, last }) => `${first}-${last}`)).toEqual(gaps);
});
