import type { Database, Statement } from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import type { Fact, FactStore } from '@kulkutie/conflicts';
import type { LogCheckpoint } from '@kulkutie/event-log';
import { isDamage, openCacheFile, removeCacheFile } from './cache-file';

const FACTS_IN_MEMORY = 60_000;

/** How far the cache has read. */
export interface Progress {
  readonly last: LogCheckpoint;
  readonly hasRegister: boolean;
}

/** The facts on disk, with the lists that routes use most also in memory. */
export class FactCache implements FactStore {
  private readonly db: Database;
  private readonly select: Statement<[string], [position: string, value: string]>;
  private readonly insert: Statement<[{ key: string; position: string; value: string }]>;
  private readonly recent = new LRUCache<string, readonly Fact[]>({
    maxSize: FACTS_IN_MEMORY,
    sizeCalculation: (facts) => facts.length + 1,
  });

  constructor(folder: string) {
    this.db = openCacheFile(folder);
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

  progress(): Progress | undefined {
    const json = this.db.prepare<[], string>('SELECT json FROM progress').pluck().get();
    return json === undefined ? undefined : (JSON.parse(json) as Progress);
  }

  /** Stores the facts that `work` adds together with the progress, or neither. */
  advance(progress: Progress, work?: () => void): void {
    this.db.transaction(() => {
      work?.();
      this.db.prepare('REPLACE INTO progress VALUES (1, ?)').run(JSON.stringify(progress));
    })();
  }

  clear(): void {
    this.db.transaction(() => this.db.exec('DELETE FROM facts; DELETE FROM progress'))();
    this.recent.clear();
  }

  /** If the cause of closing is a damaged file, the next cache starts from nothing. */
  close(cause?: unknown): void {
    this.db.close();
    if (cause !== undefined && isDamage(cause)) removeCacheFile(this.db.name);
  }
}
