import type { Statement } from 'better-sqlite3';
import type { ModelFile } from './model-file';

const ROWS_AT_ONCE = 64;

/** Adds rows to a table, many in one statement, as a statement costs more than a small row does. */
export class RowWriter {
  private readonly one: Statement;
  private readonly many: Statement;
  private values: (string | number)[] = [];

  constructor(
    file: ModelFile,
    table: string,
    private readonly columns: number,
  ) {
    const row = `(${Array(columns).fill('?').join()})`;
    this.one = file.sql(`INSERT OR IGNORE INTO ${table} VALUES ${row}`);
    this.many = file.sql(`INSERT OR IGNORE INTO ${table} VALUES ${Array(ROWS_AT_ONCE).fill(row).join()}`);
  }

  add(...row: (string | number)[]): void {
    if (this.values.push(...row) < this.columns * ROWS_AT_ONCE) return;
    this.many.run(...this.values);
    this.values = [];
  }

  flush(): void {
    while (this.values.length > 0) this.one.run(...this.values.splice(0, this.columns));
  }
}
