import type { Told } from './comparison';

type Timed = Required<Told>;

/** Pairs one train's changes at one station: first those to the same track, and of several the nearest in time. */
export function pairUp<Ours extends Timed, Theirs extends Timed>(
  ours: readonly Ours[],
  theirs: readonly Theirs[],
): [Ours?, Theirs?][] {
  const [left, right] = [withoutRepeats(ours), withoutRepeats(theirs)];
  const differs = ([a, b]: [Ours, Theirs]): number => Number(a.track !== b.track);
  const gap = ([a, b]: [Ours, Theirs]): number => Math.abs(a.at - b.at);
  const free = new Set<Timed>([...left, ...right]);
  const pairs = left
    .flatMap((a) => right.map((b): [Ours, Theirs] => [a, b]))
    .sort((one, other) => differs(one) - differs(other) || gap(one) - gap(other))
    .filter(([a, b]) => free.has(a) && free.delete(b) && free.delete(a));
  return [
    ...pairs,
    ...left.filter((a) => free.has(a)).map((a): [Ours] => [a]),
    ...right.filter((b) => free.has(b)).map((b): [undefined, Theirs] => [undefined, b]),
  ];
}

/** A platform may tell of an arrival and its departure apart, or repeat itself. The first telling counts. */
function withoutRepeats<Change extends Timed>(changes: readonly Change[]): Change[] {
  return changes
    .toSorted((a, b) => a.at - b.at)
    .filter(({ track }, index, sorted) => track !== sorted[index - 1]?.track);
}
