import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

const SLICE_MS = 4;
const LONG_STEP_MS = 8;
const MAX_REST_MS = 100;

let queue = Promise.resolve();

/**
 * api takes input on the thread that answers reads. Long reads wait here between their steps, and one of them goes on
 * in each turn of the event loop. So input waits for one step at a time, however many readers there are.
 */
export function takeTurn(): Promise<void> {
  const turn = queue.then(() => nextTurn());
  queue = turn.then(async () => {
    const began = performance.now();
    await nextTurn();
    // A POST needs many turns, and the loop accepts one connection in each. So a long step earns as long a rest.
    const step = performance.now() - began;
    if (step > LONG_STEP_MS) await sleep(Math.min(step, MAX_REST_MS));
  });
  return turn;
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
