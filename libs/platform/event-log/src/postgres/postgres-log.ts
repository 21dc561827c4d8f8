import { type Batch, numberAt, readStream, readToEnd } from '../batches';
import { MAX_REWRITE_BYTES } from '../erased';
import {
  type Append,
  type EventLog,
  LogUnreachable,
  type Parts,
  type Position,
  type Reading,
  type ReadOptions,
  type SealedEvent,
  type Shrinking,
  type StoredEvent,
  type OpenOptions,
} from '../event-log.port';
import { BATCH_CHARACTERS, BATCH_EVENTS, charactersOf, checkAppends } from '../limits';
import { isWanted } from '../reading';
import { Connection, QUIET_MS } from './connection';
import { parsePostgresUrl, type PostgresUrl } from './postgres-url';
import { appendStatement, columnsOf, eraseStatement, escapeName, eventOf, type EventRow } from './rows';
import { shrinkTable, thinStatement } from './thin';

const PAUSE_AFTER_OUTAGE_MS = 250;

export class PostgresLog implements EventLog {
  private readonly url: PostgresUrl;
  private readonly connection: Connection;
  /** Keeps calls in order, across retries. */
  private writing: Promise<unknown> = Promise.resolve();

  constructor(url: string, { mustExist = false, network }: OpenOptions) {
    this.url = parsePostgresUrl(url, network);
    this.connection = new Connection(this.url, mustExist);
  }

  async append(appends: readonly Append[]): Promise<void> {
    checkAppends(appends);
    const written = this.writing.then(async () => {
      for (const events of transactionsOf(appends)) await this.connection.write(appendStatement(events));
    });
    this.writing = written.catch(() => undefined);
    await written;
  }

  read(stream: string, options: ReadOptions = {}): Promise<StoredEvent[]> {
    const where = `stream = $2 AND revision ${options.backwards ? '<=' : '>='} $3`;
    const order = options.backwards ? 'revision DESC' : 'revision';
    return readStream(options, (from, limit) =>
      this.batch(where, order, [escapeName(stream), from], options, limit),
    );
  }

  readAll(after?: Position, reading: Reading = {}): AsyncIterable<StoredEvent[]> {
    return readToEnd(after, (position) => this.batchAfter(position, reading));
  }

  async *follow(
    after: Position | undefined,
    signal: AbortSignal,
    reading: Reading = {},
  ): AsyncIterable<StoredEvent[]> {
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
          .then(() => this.batchAfter(after, reading))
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

  async last(parts?: Parts): Promise<StoredEvent | undefined> {
    return (await this.batch('true', 'position DESC', [], { parts }, 1)).events[0];
  }

  hasGap(earlier: Position | undefined, later: Position): boolean {
    return numberAt(later) !== numberAt(earlier) + 1;
  }

  async countAfter(position: Position | undefined): Promise<number> {
    const [row] = await this.connection.read<[string]>(() => 'SELECT position FROM kulkutie.head');
    return Number(row?.[0]) - numberAt(position);
  }

  thin(stubs: readonly SealedEvent[]): Promise<void> {
    return this.connection.write(thinStatement(stubs));
  }

  shrink(): Promise<Shrinking> {
    return shrinkTable(this.url);
  }

  async erase(remains: readonly SealedEvent[]): Promise<void> {
    if (remains.length > 0) await this.connection.write(remains.map(eraseStatement).join(';'));
  }

  /** A plain VACUUM frees the dead rows' room for reuse, and FULL writes the table anew. Statistics may quote an old body. */
  async scrub(): Promise<undefined> {
    const [row] = await this.connection.read<[string]>(
      () => "SELECT pg_total_relation_size('kulkutie.events')",
    );
    await this.connection.maintain(
      `VACUUM (FULL ${Number(row?.[0]) <= MAX_REWRITE_BYTES}, ANALYZE) kulkutie.events`,
    );
  }

  async close(): Promise<void> {
    await this.writing;
    this.connection.close();
  }

  private batchAfter(after: Position | undefined, reading: Reading): Promise<Batch> {
    return this.batch('position > $2', 'position', [numberAt(after)], reading);
  }

  private async batch(
    where: string,
    order: string,
    values: unknown[],
    reading: Reading,
    limit = Infinity,
  ): Promise<Batch> {
    const { parts = 'text' } = reading;
    const most = Math.min(limit, BATCH_EVENTS);
    const rows = await this.connection.read<EventRow>(
      (format) => `SELECT ${columnsOf(parts, format)} FROM (
         SELECT *, sum(characters) OVER (ORDER BY ${order} ROWS UNBOUNDED PRECEDING) - characters AS before
         FROM kulkutie.events WHERE ${where} ORDER BY ${order} LIMIT $1
       ) AS batch WHERE before < ${BATCH_CHARACTERS} ORDER BY ${order}`,
      [most, ...values],
    );
    const characters = rows.reduce((sum, row) => sum + row[3], 0);
    const events = rows
      .filter((row) => isWanted(reading, row[6], row === rows.at(-1)))
      .map((row) => eventOf(row, parts));
    return { events, full: rows.length >= most || characters >= BATCH_CHARACTERS };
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
