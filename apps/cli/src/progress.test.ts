import { jest } from '@jest/globals';
import { startProgress } from './progress';

it('tells the time left at the pace of the step in hand', () => {
  jest.useFakeTimers();
  const write = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
  const progress = startProgress();
  for (const share of [0, 0.5, 0.1, 0.11, undefined]) {
    progress.update(() => 'read', share);
    jest.advanceTimersByTime(10_000);
  }
  const shown = write.mock.calls.map(([text]) => /read.*/.exec(String(text))?.[0]);
  write.mockRestore();
  jest.useRealTimers();
  expect(shown).toEqual(['read (50%, about 10 s left)', 'read', 'read (11%, about 15 min left)', 'read']);
});
