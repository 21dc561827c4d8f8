import type { Fact, FactStore } from './fact-store.port';

/** One family of a store's lists, with the view that is worked out from a list's values. */
export class FactList<Value, View = readonly Value[]> {
  /** Nearly every route comes after the same facts as the one before it, so each list's last view is kept. */
  private readonly views = new WeakMap<readonly Fact[], { readonly count: number; readonly view: View }>();
  private readonly empty: View;

  constructor(
    private readonly prefix: string,
    private readonly viewOf: (values: Value[]) => View = (values) => values as View,
  ) {
    this.empty = viewOf([]);
  }

  add(store: FactStore, key: string, position: string, value: Value): void {
    store.add(this.prefix + key, { position, value });
  }

  /** The view of what was logged before a position. */
  before(store: FactStore, key: string, position: string): View {
    const facts = store.get(this.prefix + key) as readonly Fact<Value>[];
    const count = countBefore(facts, position);
    if (count === 0) return this.empty;
    const kept = this.views.get(facts);
    if (kept?.count === count) return kept.view;
    const view = this.viewOf(facts.slice(0, count).map((fact) => fact.value));
    this.views.set(facts, { count, view });
    return view;
  }

  /** It takes logarithmic time, where a view takes the whole list. */
  lastBefore(store: FactStore, key: string, position: string): Value | undefined {
    const facts = store.get(this.prefix + key) as readonly Fact<Value>[];
    return facts[countBefore(facts, position) - 1]?.value;
  }
}

function countBefore(facts: readonly Fact[], position: string): number {
  let [low, high] = [0, facts.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((facts[middle] as Fact).position < position) low = middle + 1;
    else high = middle;
  }
  return low;
}
