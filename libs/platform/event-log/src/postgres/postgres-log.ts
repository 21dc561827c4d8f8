import type { Append, EventLog, Position, ReadOptions, SealedEvent, StoredEvent } from '../event-log.port';
import { BATCH_CHARACTERS, BATCH_EVENTS, charactersOf, checkAppends } from '../limits';
import { Connection, LogUnreachable, QUIET_MS } from './connection';
import { parsePostgresUrl } from './postgres-url';
import { COLUMNS, escapeName, eventOf, type EventRow, literalOf, numberAt } from './rows';

const PAUSE_AFTER_OUTAGE_MS = 250;

interface Batch {
  readonly events: StoredEvent[];
  /** It ended at a limit, so there may be more. */
  readonly full: boolean;
}

export class PostgresLog implements EventLog {
  private readonly connection: Connection;
  /** Keeps calls in order, across retries. */
  private writing: Promise<unknown> = Promise.resolve();

  constructor(url: string, mustExist: boolean) {
    this.connection = new Connection(parsePostgresUrl(url), mustExist);
  }

  async append(appends: readonly Append[]): Promise<void> {
    checkAppends(appends);
    const written = this.writing.then(async () => {
      for (const events of transactionsOf(appends)) {
        // One message with no parameters, which the server commits without another word from us.
        // So a writer that freezes or is cut off never holds the lock.
        await this.connection.write(
          `SELECT kulkutie.append(ARRAY[${events.map(literalOf).join()}]::kulkutie.events[])`,
        );
      }
    });
    this.writing = written.catch(() => undefined);
    await written;
  }

  async read(
    stream: string,
    { from, backwards, limit = Infinity }: ReadOptions = {},
  ): Promise<StoredEvent[]> {
    const where = `stream = $2 AND revision ${backwards ? '<=' : '>='} $3`;
    const order = backwards ? 'revision DESC' : 'revision';
    const events: StoredEvent[] = [];
    let next = from ?? (backwards ? Number.MAX_SAFE_INTEGER : 0);
    while (events.length < limit) {
      const batch = await this.batch(where, order, [escapeName(stream), next], limit - events.length);
      events.push(...batch.events);
      if (!batch.full) break;
      next = (events.at(-1)?.revision ?? next) + (backwards ? -1 : 1);
    }
    return events;
  }

  async *readAll(after?: Position): AsyncIterable<StoredEvent[]> {
    for (;;) {
      const { events, full } = await this.batchAfter(after);
      after = events.at(-1)?.position;
      if (events.length > 0) yield events;
      if (!full) return;
    }
  }

  async *follow(after: Position | undefined, signal: AbortSignal): AsyncIterable<StoredEvent[]> {
    const { connection } = this;
    let changes = 0;
    let wake = (): void => undefined;
    const onChange = (): void => {
      changes++;
      wake();
    };
    const quietFor = (millis: number): Promise<void> =>
      new Promise((resolve) => {
        const timer = setTimeout(resolve, millis);
        wake = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    const ended = (): boolean => signal.aborted || connection.closed;
    connection.on('change', onChange);
    signal.addEventListener('abort', onChange);
    try {
      while (!ended()) {
        const seen = changes;
        const batch = await connection
          .listen()
          .then(() => this.batchAfter(after))
          .catch((error: unknown) => (error instanceof LogUnreachable ? undefined : Promise.reject(error)));
        if (ended()) return;
        after = batch?.events.at(-1)?.position ?? after;
        if (batch?.events.length) yield batch.events;
        if (!batch) await quietFor(PAUSE_AFTER_OUTAGE_MS);
        else if (!batch.full && changes === seen) await quietFor(QUIET_MS);
      }
    } finally {
      connection.off('change', onChange);
      signal.removeEventListener('abort', onChange);
    }
  }

  async last(): Promise<StoredEvent | undefined> {
    return (await this.batch('true', 'position DESC', [], 1)).events[0];
  }

  hasGap(earlier: Position | undefined, later: Position): boolean {
    return numberAt(later) !== numberAt(earlier) + 1;
  }

  async countAfter(position: Position | undefined): Promise<number> {
    const [row] = await this.connection.read<[string]>('SELECT position FROM kulkutie.head');
    return Number(row?.[0]) - numberAt(position);
  }

  async close(): Promise<void> {
    await this.writing;
    this.connection.close();
  }

  private batchAfter(after: Position | undefined): Promise<Batch> {
    return this.batch('position > $2', 'position', [numberAt(after)]);
  }

  private async batch(where: string, order: string, values: unknown[], limit = Infinity): Promise<Batch> {
    const most = Math.min(limit, BATCH_EVENTS);
    const rows = await this.connection.read<EventRow>(
      `SELECT ${COLUMNS} FROM (
         SELECT *, sum(characters) OVER (ORDER BY ${order} ROWS UNBOUNDED PRECEDING) - characters AS before
         FROM kulkutie.events WHERE ${where} ORDER BY ${order} LIMIT $1
       ) AS batch WHERE before < ${BATCH_CHARACTERS} ORDER BY ${order}`,
      [most, ...values],
    );
    const characters = rows.reduce((sum, row) => sum + row[3], 0);
    return { events: rows.map(eventOf), full: rows.length >= most || characters >= BATCH_CHARACTERS };
  }
}

/** Whole appends, up to about a batch at a time, so that no writer waits long for its turn. */
function* transactionsOf(appends: readonly Append[]): Generator<SealedEvent[]> {
  let events: SealedEvent[] = [];
  let characters = 0;
  for (const append of appends) {
    for (const event of append.events) {
      events.push(event);
      characters += charactersOf(event);
    }
    if (events.length < BATCH_EVENTS && characters < BATCH_CHARACTERS) continue;
    yield events;
    [events, characters] = [[], 0];
  }
  if (events.length > 0) yield events;
}
