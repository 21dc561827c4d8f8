import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 4;

let queue = Promise.resolve();

/**
 * api takes input on the thread that answers reads. Long reads wait here between their steps, and one of them goes on
 * in each turn of the event loop. So input waits for one step at a time, however many readers there are.
 */
export function takeTurn(): Promise<void> {
  return (queue = queue.then(() => nextTurn()));
}

/** As `flatMap`, a few milliseconds at a time. */
export async function flatMapInTurns<Item, Result>(
  items: Iterable<Item>,
  map: (item: Item) => readonly Result[],
): Promise<Result[]> {
  const results: Result[] = [];
  let since = performance.now();
  for (const item of items) {
    if (performance.now() - since > SLICE_MS) {
      await takeTurn();
      since = performance.now();
    }
    results.push(...map(item));
  }
  return results;
}
