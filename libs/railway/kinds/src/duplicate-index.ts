import type { EarlierEvent } from './duplicate-rules';

/** One stream's events as a duplicate rule asks for them. A search takes logarithmic time. */
export class DuplicateIndex<Entry extends EarlierEvent & { readonly key: string }> {
  /** Each list is in the order of version, and then of arrival. */
  private readonly byKey = new Map<string, Entry[]>();

  add(entry: Entry): void {
    const entries = this.byKey.get(entry.key);
    if (entries) entries.splice(countUpTo(entries, entry.version), 0, entry);
    else this.byKey.set(entry.key, [entry]);
  }

  /** Forgets a key's entries from a version up. */
  dropFrom(key: string, version: number): void {
    const entries = this.byKey.get(key) ?? [];
    entries.length = countUpTo(entries, version - 1);
  }

  /** As `FindEarlier`, among the entries that count. */
  find(key: string, atMost = Infinity, counts: (entry: Entry) => boolean = () => true): Entry | undefined {
    const entries = this.byKey.get(key) ?? [];
    for (let at = countUpTo(entries, atMost), entry; (entry = entries[--at]);)
      if (counts(entry)) return entry;
    return undefined;
  }
}

function countUpTo(entries: readonly EarlierEvent[], version: number): number {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((entries[middle]?.version ?? 0) <= version) low = middle + 1;
    else high = middle;
  }
  return low;
}
