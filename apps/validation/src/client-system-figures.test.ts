import { figuresAfter } from './client-system-figures';

const timeStamp = '2026-03-02T08:01:30Z';
const receivedAt = Date.parse('2026-03-02T08:00:00Z');
/** A negative ID stands for a duplicate. */
const after = (ids) =>
  ids.reduce(
    (before, id) => figuresAfter(before, { messageId: Math.abs(id), timeStamp }, receivedAt, id < 0),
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
  ['routes that Digitraffic brought first', [1, -2, -3, 4], 0, []],
  ['a gap before such a route', [1, -3, 4], 1, [{ from: 2, to: 2 }]],
  ['a repeat', [1, 2, 3, -1, 4], 0, []],
])('counts the missing MessageIDs with %s', (_, ids, missingMessageIds, gaps) => {
  expect(after(ids)).toEqual({ skewSeconds: 90, lastMessageId: ids.at(-1), missingMessageIds, gaps });
});
