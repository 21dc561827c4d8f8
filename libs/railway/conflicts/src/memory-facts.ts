import type { Fact, FactStore } from './fact-store.port';

const NONE: readonly Fact[] = [];

export class MemoryFacts implements FactStore {
  private readonly lists = new Map<string, readonly Fact[]>();

  get(key: string): readonly Fact[] {
    return this.lists.get(key) ?? NONE;
  }

  add(key: string, fact: Fact): void {
    this.lists.set(key, [...this.get(key), fact]);
  }
}
