import { once } from 'node:events';
import { jest } from '@jest/globals';
import { RunChanges } from './run-changes';

function setUp() {
  const signals = [];
  const log = {
    last: jest.fn(async () => undefined),
    async *follow(_after, signal) {
      signals.push(signal);
      if (!signal.aborted) await once(signal, 'abort');
      yield [];
    },
  };
  const changes = new RunChanges({ warn: jest.fn() }, { log: async () => log });
  const following = async () => {
    await new Promise(setImmediate);
    return signals.map((signal) => !signal.aborted);
  };
  return { changes, log, following };
}

it('follows the log once, however often listeners join, until the last has left', async () => {
  const { changes, following } = setUp();
  const [boards, feeds] = [jest.fn(), jest.fn()];
  await Promise.all([boards, boards, feeds].map((one) => changes.listen(one)));
  changes.leave(feeds);
  changes.leave(feeds);
  expect(await following()).toEqual([true]);
  changes.leave(boards);
  expect(await following()).toEqual([false]);
});

it('starts again after a start that failed', async () => {
  const { changes, log, following } = setUp();
  const listener = jest.fn();
  log.last.mockRejectedValueOnce(new Error('the log is down'));
  await expect(changes.listen(listener)).rejects.toThrow('the log is down');
  await changes.listen(listener);
  expect(await following()).toEqual([true]);
  changes.leave(listener);
});
