import { figuresAfter } from './client-system-figures';

const timeStamp = '2026-03-02T08:01:30Z';
const after = (ids) =>
  ids.reduce(
    (before, messageId) => figuresAfter(before, { messageId, timeStamp }, Date.parse('2026-03-02T08:00:00Z')),
    undefined,
  );

it.each([
  ['none missing', [7, 8, 9], 0, []],
  ['a gap', [1, 2, 6], 3, [{ from: 3, to: 5 }]],
  [
    'a late one',
    [1, 5, 3, 6],
    2,
    [
      { from: 2, to: 2 },
      { from: 4, to: 4 },
    ],
  ],
  ['a counter that starts again', [900, 901, 1, 2], 0, []],
])('counts the missing MessageIDs with %s', (_, ids, missingMessageIds, gaps) => {
  expect(after(ids)).toEqual({ skewSeconds: 90, lastMessageId: ids.at(-1), missingMessageIds, gaps });
});
