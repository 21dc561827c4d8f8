import { type Difference, type Notification, withoutChange } from './notification';

const LONGEST_VALUE = 500;

type Fields = Readonly<Record<string, unknown>>;

const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const own = (fields: Fields, key: string): unknown => (Object.hasOwn(fields, key) ? fields[key] : undefined);

function difference(field: string, before: unknown, after: unknown): Difference {
  const shown = (value: unknown): boolean =>
    value !== undefined &&
    !/(^|\.)(location|schemaLocation)$/.test(field) &&
    JSON.stringify(value).length <= LONGEST_VALUE;
  return {
    field,
    change: before === undefined ? 'added' : after === undefined ? 'removed' : 'changed',
    ...(shown(before) && { before }),
    ...(shown(after) && { after }),
  };
}

/** Items that are the same on both sides pair up wherever they are, so one removal is one difference. */
function compareLists(field: string, before: readonly unknown[], after: readonly unknown[]): Difference[] {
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
  return [
    ...come.flatMap((index, nth) => compare(`${field}[${index}]`, before[gone[nth] ?? -1], after[index])),
    ...gone.slice(come.length).map((index) => difference(`${field}[${index}]`, before[index], undefined)),
  ];
}

function compare(field: string, before: unknown, after: unknown): Difference[] {
  if (isFields(before) && isFields(after)) {
    return [...new Set([...Object.keys(after), ...Object.keys(before)])].flatMap((key) =>
      compare(field ? `${field}.${key}` : key, own(before, key), own(after, key)),
    );
  }
  if (Array.isArray(before) && Array.isArray(after) && [...before, ...after].every(isFields)) {
    return compareLists(field, before, after);
  }
  return JSON.stringify(before) === JSON.stringify(after) ? [] : [difference(field, before, after)];
}

/** Every field that differs, but `version`. A path is the later version's, or the earlier's for what is gone. */
export function differencesBetween(before: Notification, after: Notification): Difference[] {
  return compare('', withoutChange(before), withoutChange(after)).filter(({ field }) => field !== 'version');
}
