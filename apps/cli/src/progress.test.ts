import { jest } from '@jest/globals';
import { startProgress } from './progress';

function shownFor(shares, millisApart) {
  jest.useFakeTimers();
  const write = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
  const progress = startProgress();
  for (const share of shares) {
    progress.update(() => 'read', share);
    jest.advanceTimersByTime(millisApart);
  }
  const shown = write.mock.calls.map(([text]) => /read.*/.exec(String(text))?.[0]);
  write.mockRestore();
  jest.useRealTimers();
  return shown;
}

it('tells the time left at the pace of the step in hand', () => {
  expect(shownFor([0, 0.5, 0.1, 0.11, undefined], 10_000)).toEqual([
    'read (50%, about 10 s left)',
    'read',
    'read (11%, about 15 min left)',
    'read',
  ]);
});

it('tells no time left until there is enough to go by', () => {
  expect(shownFor([0, 0.002, 0.5], 5000)).toEqual(['read', 'read (50%, about 10 s left)']);
});
