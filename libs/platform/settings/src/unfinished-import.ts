import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { logUrlOf, type Settings, sqliteFileOf } from './settings';

/** A part of an export looks like a whole log. So a file, beside a SQLite log or in the data folder, marks an import. */
export class ImportMark {
  readonly file: string;

  constructor(settings: Settings) {
    const log = sqliteFileOf(logUrlOf(settings));
    this.file = log ? `${log}-importing` : join(settings.data, 'importing');
  }

  /** What is being imported, if an import has begun and not ended. */
  get source(): string | undefined {
    return existsSync(this.file) ? readFileSync(this.file, 'utf8') : undefined;
  }

  /** Why nothing but that import may use the log. */
  get refusal(): string | undefined {
    if (this.source === undefined) return undefined;
    return (
      `the import of ${this.source} has not finished, so the event log holds only a part of it. ` +
      `Run the same \`kulkutie import\` again, which adds the rest. (${this.file} marks this.)`
    );
  }

  set(source: string): void {
    mkdirSync(dirname(this.file), { recursive: true });
    writeFileSync(this.file, source, { flush: true });
  }

  clear(): void {
    rmSync(this.file, { force: true });
  }
}
