import type { Fact, FactStore } from './fact-store.port';

/** One family of a store's lists, with the view that is worked out from a list's values. */
export class FactList<Value, View> {
  private readonly views = new WeakMap<readonly Fact[], View>();
  private readonly empty: View;

  constructor(
    private readonly prefix: string,
    private readonly viewOf: (values: Value[]) => View,
  ) {
    this.empty = viewOf([]);
  }

  add(store: FactStore, key: string, position: string, value: Value): void {
    store.add(this.prefix + key, { position, value });
  }

  /** The view of what was logged before a position. */
  before(store: FactStore, key: string, position: string): View {
    const facts = store.get(this.prefix + key) as readonly Fact<Value>[];
    const last = facts.at(-1);
    if (!last) return this.empty;
    if (last.position >= position) {
      return this.viewOf(facts.filter((fact) => fact.position < position).map((fact) => fact.value));
    }
    // Nearly every route comes after the whole list, so that view is kept for as long as the list is.
    if (!this.views.has(facts)) this.views.set(facts, this.viewOf(facts.map((fact) => fact.value)));
    return this.views.get(facts) as View;
  }
}
