import type { Database, Statement } from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import type { Fact, FactStore } from '@kulkutie/conflicts';

/** In characters of JSON. */
const CACHE_SIZE = 12_000_000;
/** What a list or a fact takes beside its JSON. */
const OVERHEAD = 100;

interface List {
  readonly facts: Fact[];
  readonly size: number;
}

/** The facts on disk, with the lists that routes use most also in memory. */
export class SqliteFactStore implements FactStore {
  private readonly select: Statement<[string], [position: string, value: string]>;
  private readonly insert: Statement<[{ key: string; position: string; value: string }]>;
  protected readonly recent = new LRUCache<string, List>({
    maxSize: CACHE_SIZE,
    // A very long list must stay, or each use would read it again. It may push out an eighth of the others.
    sizeCalculation: ({ size }) => Math.min(size, CACHE_SIZE / 8),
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
    return (this.recent.get(key) ?? this.extend(key, { facts: [], size: OVERHEAD }, this.select.all(key)))
      .facts;
  }

  add(key: string, { position, value }: Fact): void {
    const json = JSON.stringify(value);
    this.insert.run({ key, position, value: json });
    const list = this.recent.peek(key);
    if (list) this.extend(key, list, [[position, json]]);
  }

  private extend(
    key: string,
    { facts, size }: List,
    rows: readonly [position: string, json: string][],
  ): List {
    for (const [position, json] of rows) {
      facts.push({ position, value: JSON.parse(json) as unknown });
      size += OVERHEAD + json.length;
    }
    const list = { facts, size };
    this.recent.set(key, list);
    return list;
  }
}
