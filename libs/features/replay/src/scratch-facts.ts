import type { Database, Statement } from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import type { Fact, FactStore } from '@kulkutie/conflicts';

/** What the notifications and the element register have told so far. */
export class ScratchFacts implements FactStore {
  private readonly cache = new LRUCache<string, readonly Fact[]>({
    maxSize: 100_000,
    sizeCalculation: (facts) => 1 + facts.length,
  });
  private readonly select: Statement<[string], string>;
  private readonly insert: Statement<[string, string]>;

  constructor(db: Database) {
    db.exec('CREATE TABLE facts (key TEXT, fact TEXT); CREATE INDEX facts_by_key ON facts (key)');
    this.select = db.prepare<[string], string>('SELECT fact FROM facts WHERE key = ? ORDER BY rowid').pluck();
    this.insert = db.prepare('INSERT INTO facts VALUES (?, ?)');
  }

  get(key: string): readonly Fact[] {
    let facts = this.cache.get(key);
    if (!facts) {
      facts = this.select.all(key).map((fact) => JSON.parse(fact) as Fact);
      this.cache.set(key, facts);
    }
    return facts;
  }

  add(key: string, fact: Fact): void {
    this.insert.run(key, JSON.stringify(fact));
    const cached = this.cache.peek(key);
    if (cached) this.cache.set(key, [...cached, fact]);
  }
}
