import type { Fact, FactStore } from './fact-store.port';

const NONE: readonly Fact[] = [];

export class MemoryFacts implements FactStore {
  private readonly lists = new Map<string, Fact[]>();

  get(key: string): readonly Fact[] {
    return this.lists.get(key) ?? NONE;
  }

  add(key: string, fact: Fact): void {
    if (!this.lists.get(key)?.push(fact)) this.lists.set(key, [fact]);
  }
}
