import type { Database, Statement } from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import type { Fact, FactStore } from '@kulkutie/conflicts';

const FACTS_IN_MEMORY = 60_000;

/** The facts on disk, with the lists that routes use most also in memory. */
export class SqliteFactStore implements FactStore {
  private readonly select: Statement<[string], [position: string, value: string]>;
  private readonly insert: Statement<[{ key: string; position: string; value: string }]>;
  protected readonly recent = new LRUCache<string, readonly Fact[]>({
    maxSize: FACTS_IN_MEMORY,
    sizeCalculation: (facts) => facts.length + 1,
  });

  constructor(protected readonly db: Database) {
    db.exec(`
      CREATE TABLE IF NOT EXISTS facts (
        key TEXT NOT NULL, ordinal INTEGER NOT NULL, position TEXT NOT NULL, value TEXT NOT NULL,
        PRIMARY KEY (key, ordinal)
      ) STRICT, WITHOUT ROWID`);
    this.select = this.db
      .prepare<[string], [string, string]>('SELECT position, value FROM facts WHERE key = ? ORDER BY ordinal')
      .raw();
    this.insert = this.db.prepare(`
      INSERT INTO facts (key, ordinal, position, value)
      SELECT :key, coalesce(max(ordinal) + 1, 0), :position, :value FROM facts WHERE key = :key`);
  }

  get(key: string): readonly Fact[] {
    let facts = this.recent.get(key);
    if (!facts) {
      facts = this.select
        .all(key)
        .map(([position, value]) => ({ position, value: JSON.parse(value) as unknown }));
      this.recent.set(key, facts);
    }
    return facts;
  }

  add(key: string, { position, value }: Fact): void {
    this.insert.run({ key, position, value: JSON.stringify(value) });
    this.recent.delete(key);
  }
}
