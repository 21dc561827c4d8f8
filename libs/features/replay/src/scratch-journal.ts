import type { Database, Statement } from 'better-sqlite3';
import { eventsOf, type JournalLog, type StreamReader } from '@kulkutie/announcing';
import {
  type Append,
  type ReadOptions,
  type SealedEvent,
  type StoredEvent,
  timeOf,
} from '@kulkutie/event-log';

const COLUMNS = 'stream, revision, id, type, data, meta, hash, position, recordedAt';

/**
 * Miku's own streams for a replay: each as it was recorded up to the period, and as the replay writes it from there.
 * Its positions sort the recorded before the new, and both before every input, as no input comes twice here.
 */
export class ScratchJournal implements JournalLog {
  private readonly markOpened: Statement<[string]>;
  private readonly insert: Statement<(string | number)[]>;
  private readonly select: Record<'forwards' | 'backwards', Statement<[string, number, number], StoredEvent>>;
  private written = 0;

  constructor(
    db: Database,
    private readonly recorded: StreamReader,
    private readonly periodStart: number,
    private readonly onAppend: (event: SealedEvent) => void,
  ) {
    db.exec(`CREATE TABLE opened (stream TEXT PRIMARY KEY);
             CREATE TABLE journal (${COLUMNS}, UNIQUE (stream, revision))`);
    this.markOpened = db.prepare('INSERT INTO opened VALUES (?) ON CONFLICT DO NOTHING');
    this.insert = db.prepare(`INSERT INTO journal VALUES (${COLUMNS.replace(/\w+/g, '?')})`);
    const select = `SELECT ${COLUMNS} FROM journal WHERE stream = ?`;
    this.select = {
      forwards: db.prepare(`${select} AND revision >= ? ORDER BY revision LIMIT ?`),
      backwards: db.prepare(`${select} AND revision <= ? ORDER BY revision DESC LIMIT ?`),
    };
  }

  async read(stream: string, { from, backwards, limit = -1 }: ReadOptions = {}): Promise<StoredEvent[]> {
    if (this.markOpened.run(stream).changes > 0) await this.copyHistory(stream);
    return backwards
      ? this.select.backwards.all(stream, from ?? Number.MAX_SAFE_INTEGER, limit)
      : this.select.forwards.all(stream, from ?? 0, limit);
  }

  async append(appends: readonly Append[]): Promise<void> {
    for (const event of appends.flatMap(({ events }) => events)) {
      this.put(event, `#${String(this.written++).padStart(16, '0')}`);
      this.onAppend(event);
    }
  }

  /** Miku's events carry the time of the input that led to them. */
  private async copyHistory(stream: string): Promise<void> {
    if (this.periodStart === -Infinity) return;
    for await (const event of eventsOf(this.recorded, stream)) {
      if (timeOf(event) >= this.periodStart) return;
      this.put(event, `!${event.position}`);
    }
  }

  private put(
    { stream, revision, id, type, data, meta, hash, recordedAt = 0 }: SealedEvent,
    position: string,
  ): void {
    this.insert.run(stream, revision, id, type, data, meta, hash, position, recordedAt);
  }
}
