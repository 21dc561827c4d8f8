import type { Statement } from 'better-sqlite3';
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

type Row = [key: string, position: string, json: string, id: number];

/** What the conflict rules know of elements and notifications, with the lists that routes use most also in memory. */
export class StoredFacts implements FactStore {
  /** When the log took the event whose facts are being added. */
  recorded = 0;
  private readonly recent = new LRUCache<string, List>({
    maxSize: CACHE_SIZE,
    // A very long list must stay, or each use would read it again. It may push out an eighth of the others.
    sizeCalculation: ({ size }) => Math.min(size, CACHE_SIZE / 8),
  });
  /** The newest fact that the lists hold. */
  private known: number;

  constructor(private readonly file: { sql<Result>(text: string): Statement<unknown[], Result> }) {
    this.known = file.sql<number>('SELECT max(id) FROM facts').pluck().get() ?? 0;
  }

  get(key: string): readonly Fact[] {
    const list = this.recent.get(key);
    return (
      list?.facts ??
      this.extend(key, { facts: [], size: OVERHEAD }, this.select('key = ? AND id <= ?').all(key, this.known))
    );
  }

  /** Only in a transaction that began before this store did, so that no other's facts come between. */
  add(key: string, { position, value }: Fact): void {
    const json = JSON.stringify(value);
    const { lastInsertRowid } = this.file
      .sql('INSERT INTO facts VALUES (NULL, ?, ?, ?, ?)')
      .run(key, position, this.recorded, json);
    this.take([key, position, json, Number(lastInsertRowid)]);
  }

  /** Takes in what any process has added. */
  refresh(): this {
    for (const row of this.select('id > ?').iterate(this.known)) this.take(row);
    return this;
  }

  private take(row: Row): void {
    const list = this.recent.peek(row[0]);
    if (list) this.extend(row[0], list, [row]);
    this.known = row[3];
  }

  private select(where: string): Statement<unknown[], Row> {
    return this.file.sql<Row>(`SELECT key, position, value, id FROM facts WHERE ${where} ORDER BY id`).raw();
  }

  private extend(key: string, { facts, size }: List, rows: Iterable<Row>): Fact[] {
    for (const [, position, json] of rows) {
      facts.push({ position, value: JSON.parse(json) as unknown });
      size += OVERHEAD + json.length;
    }
    this.recent.set(key, { facts, size });
    return facts;
  }
}
