import { isRecord, type Sent } from '@kulkutie/basics';
import { type Difference, type Notification, withoutChange } from './notification';

const LONGEST_VALUE = 500;
/** Longer lists are paired in order, as weighing every pair would take too long. */
const MOST_PAIRS = 400;

const COORDINATES = /(^|\.)(location|schemaLocation)$/;

const own = (fields: Sent, key: string): unknown => (Object.hasOwn(fields, key) ? fields[key] : undefined);

function difference(field: string, before: unknown, after: unknown): Difference {
  return {
    field,
    change: before === undefined ? 'added' : after === undefined ? 'removed' : 'changed',
    before,
    after,
  };
}

function leavesOf(value: unknown, key = ''): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => leavesOf(item, key));
  if (!isRecord(value)) return [`${key} ${String(value)}`];
  return Object.entries(value).flatMap(([name, member]) =>
    COORDINATES.test(name) ? [] : leavesOf(member, name),
  );
}

/** For each item that has come, the place among those that are gone of the one that it most likely was. */
function pairsOf(gone: readonly Sent[], come: readonly Sent[]): Map<number, number> {
  if (gone.length * come.length > MOST_PAIRS)
    return new Map([...come.keys()].slice(0, gone.length).map((nth) => [nth, nth]));
  const goneLeaves = gone.map((item) => new Set(leavesOf(item)));
  const candidates = come.flatMap((item, to) => {
    const leaves = [...new Set(leavesOf(item))];
    return goneLeaves.flatMap((others, from) => {
      const shared = leaves.filter((leaf) => others.has(leaf)).length;
      const likeness = shared / (leaves.length + others.size - shared || 1);
      // Work parts may be numbered anew, so another number is another part only if the content is too.
      return item.partIndex !== gone[from]?.partIndex && likeness < 0.5 ? [] : { to, from, likeness };
    });
  });
  const pairs = new Map<number, number>();
  for (const { to, from } of candidates.sort((a, b) => b.likeness - a.likeness))
    if (!pairs.has(to) && ![...pairs.values()].includes(from)) pairs.set(to, from);
  return pairs;
}

/** Items that are the same on both sides pair up wherever they are, so one removal is one difference. */
function compareLists(field: string, before: readonly Sent[], after: readonly Sent[]): Difference[] {
  const unmatched = (items: readonly unknown[], others: readonly unknown[]): number[] => {
    const counts = new Map<string, number>();
    for (const text of others.map((other) => JSON.stringify(other))) {
      counts.set(text, (counts.get(text) ?? 0) + 1);
    }
    return [...items.keys()].filter((index) => {
      const text = JSON.stringify(items[index]);
      const left = counts.get(text) ?? 0;
      counts.set(text, left - 1);
      return left <= 0;
    });
  };
  const gone = unmatched(before, after);
  const come = unmatched(after, before);
  const pairs = pairsOf(
    gone.map((index) => before[index] ?? {}),
    come.map((index) => after[index] ?? {}),
  );
  const paired = new Set(pairs.values());
  return [
    ...come.flatMap((index, nth) =>
      compare(`${field}[${index}]`, before[gone[pairs.get(nth) ?? -1] ?? -1], after[index]),
    ),
    ...gone
      .filter((_, nth) => !paired.has(nth))
      .map((index) => difference(`${field}[${index}]`, before[index], undefined)),
  ];
}

function compare(field: string, before: unknown, after: unknown): Difference[] {
  if (isRecord(before) && isRecord(after)) {
    return [...new Set([...Object.keys(after), ...Object.keys(before)])].flatMap((key) =>
      compare(field ? `${field}.${key}` : key, own(before, key), own(after, key)),
    );
  }
  if (Array.isArray(before) && Array.isArray(after) && [...before, ...after].every(isRecord)) {
    return compareLists(field, before as Sent[], after as Sent[]);
  }
  return JSON.stringify(before) === JSON.stringify(after) ? [] : [difference(field, before, after)];
}

/** Every field that differs, but `version`. A path is the later version's, or the earlier's for what is gone. */
export function differencesBetween(
  before: Notification,
  after: Notification,
  longestValue = LONGEST_VALUE,
): Difference[] {
  return compare('', withoutChange(before), withoutChange(after))
    .filter(({ field }) => field !== 'version')
    .map(({ field, change, ...values }) => {
      const shown = Object.entries(values).filter(
        ([, value]) =>
          value !== undefined && !COORDINATES.test(field) && JSON.stringify(value).length <= longestValue,
      );
      return { field, change, ...Object.fromEntries(shown) };
    });
}
