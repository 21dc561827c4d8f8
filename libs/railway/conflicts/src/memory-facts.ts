import type { Fact, FactStore } from './fact-store.port';

const NONE: readonly Fact[] = [];

/** Over a `base`, it tells what would follow from an event, and leaves the base as it is. */
export class MemoryFacts implements FactStore {
  private readonly lists = new Map<string, Fact[]>();

  constructor(private readonly base?: FactStore) {}

  get(key: string): readonly Fact[] {
    return this.lists.get(key) ?? this.base?.get(key) ?? NONE;
  }

  add(key: string, fact: Fact): void {
    if (this.lists.get(key)?.push(fact)) return;
    this.lists.set(key, [...this.get(key).filter(({ position }) => position < fact.position), fact]);
  }
}
