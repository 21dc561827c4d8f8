/** The first wins a tie. Undefined if all are infinitely far. */
export function nearest<T>(items: readonly T[], distance: (item: T) => number): T | undefined {
  let [best, least]: [T | undefined, number] = [undefined, Infinity];
  for (const item of items) {
    const candidate = distance(item);
    if (candidate < least) [best, least] = [item, candidate];
  }
  return best;
}
