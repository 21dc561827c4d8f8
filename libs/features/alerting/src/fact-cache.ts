import type { LogCheckpoint } from '@kulkutie/event-log';
import { isDamage, openCacheFile, removeCacheFile } from './cache-file';
import { SqliteFactStore } from './sqlite-fact-store';

/** How far the cache has read. */
export interface Progress {
  readonly last: LogCheckpoint;
  readonly hasRegister: boolean;
}

/** The facts in a file of the data folder, with how far the log has been read. */
export class FactCache extends SqliteFactStore {
  constructor(folder: string) {
    super(openCacheFile(folder));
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
