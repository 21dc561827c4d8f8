import { jest } from '@jest/globals';
import { Trials } from './trials';

afterEach(() => jest.useRealTimers());

it('keeps what was queued in any trial from going live, also after a restart', async () => {
  const events = [];
  const log = { read: async () => events, append: async ([one]) => void events.push(...one.events) };
  const first = await Trials.open(log);
  for (const [index, onTrial] of [true, false, true, false].entries()) {
    jest.useFakeTimers({ now: 10 + 10 * index });
    await first.set({ sender: 's', onTrial });
  }
  for (const trials of [first, await Trials.open(log)])
    expect([5, 15, 25, 35, 45].filter((at) => trials.of({ sender: 's', receipt: { at } }))).toEqual([15, 35]);
});
