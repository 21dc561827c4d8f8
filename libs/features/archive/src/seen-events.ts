import Database, { type Statement } from 'better-sqlite3';
import type { EventRef } from '@kulkutie/contracts';
import type { SealedEvent, StreamHead } from '@kulkutie/event-log';

type Link = Pick<SealedEvent, 'stream' | 'revision' | 'hash'>;

/** What a check remembers of earlier events. It lies in a temporary file, so memory stays level at any size of log. */
export class SeenEvents {
  private readonly db = new Database('');
  private readonly insert: Statement<[number, string, number, string, string]>;
  private readonly newest: Statement<[string], Link>;
  private readonly oldest: Statement<[string], number | null>;
  private readonly byId: Statement<[string], number>;
  private readonly byRevision: Statement<[string, number, string], number>;
  private readonly revisionById: Statement<[string, string], number>;
  private readonly range: Statement<[number, number], Link>;

  constructor() {
    this.db.exec(`
      PRAGMA journal_mode = OFF;
      PRAGMA cache_size = -32768;
      CREATE TABLE seen (number INTEGER PRIMARY KEY, stream TEXT, revision INTEGER, id TEXT, hash BLOB);
      CREATE INDEX by_stream ON seen (stream, revision);
      CREATE INDEX by_id ON seen (id);
      BEGIN;`);
    const links = 'SELECT stream, revision, lower(hex(hash)) AS hash FROM seen';
    this.insert = this.db.prepare('INSERT INTO seen VALUES (?, ?, ?, ?, unhex(?))');
    this.newest = this.db.prepare(`${links} WHERE stream = ? ORDER BY revision DESC LIMIT 1`);
    this.range = this.db.prepare(`${links} WHERE number > ? AND number <= ? ORDER BY number`);
    this.oldest = this.db
      .prepare<[string], number | null>('SELECT min(revision) FROM seen WHERE stream = ?')
      .pluck();
    this.byId = this.db.prepare<[string], number>('SELECT 1 FROM seen WHERE id = ?').pluck();
    this.revisionById = this.db
      .prepare<[string, string], number>('SELECT revision FROM seen WHERE id = ? AND +stream = ?')
      .pluck();
    this.byRevision = this.db
      .prepare<[string, number, string], number>(
        'SELECT number FROM seen WHERE stream = ? AND revision = ? AND id = ?',
      )
      .pluck();
  }

  add(number: number, { stream, revision, id, hash }: SealedEvent): void {
    this.insert.run(number, stream, revision, id, hash);
  }

  headOf(stream: string): StreamHead {
    return this.newest.get(stream);
  }

  firstRevisionOf(stream: string): number | undefined {
    return this.oldest.get(stream) ?? undefined;
  }

  has(id: string): boolean {
    return this.byId.get(id) !== undefined;
  }

  /** An event's place in the log, from 1. */
  numberOf({ stream, revision, id }: EventRef): number | undefined {
    return this.byRevision.get(stream, revision, id);
  }

  /** Where an event stands here, if it once had another revision. */
  refOf({ stream, id }: EventRef): EventRef | undefined {
    const revision = this.revisionById.get(id, stream);
    return revision === undefined ? undefined : { stream, revision, id };
  }

  between(after: number, through: number): Iterable<Link> {
    return this.range.iterate(after, through);
  }

  close(): void {
    this.db.close();
  }
}
