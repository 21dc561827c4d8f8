import { nextCalls } from './next-calls';

const at = (minutes) => new Date(Date.UTC(2026, 2, 2, 12, minutes)).toISOString();

it('pages through every call once, and then to the next period', () => {
  const minutes = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 10, 11, 12];
  const calls = minutes.map((each, nth) => ({
    callId: `call ${10 + nth}`,
    departure: { scheduledTime: at(each), expectedTime: at(each) },
  }));
  const [board, now] = [{ calls, to: at(180) }, Date.parse(at(0))];
  const first = nextCalls(board, 'departure', now);
  const second = nextCalls(board, 'departure', now, first.later);
  expect([first, second].map(({ lines }) => lines.map(({ call }) => call))).toEqual([
    calls.slice(0, 11),
    calls.slice(11),
  ]);
  expect(second.later).toBe(Date.parse(board.to));
});
