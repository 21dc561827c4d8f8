import type { EventKind, Logged } from '@kulkutie/api-types';
import { isoTime } from '@kulkutie/basics';
import type { FactStore } from '@kulkutie/conflicts';
import type { Position } from '@kulkutie/event-log';
import type { Timetable } from '@kulkutie/kinds';
import type { Need } from './archived';
import { endOf } from './keys';
import { blockOf, type ModelFile } from './model-file';
import { type PackedData, unpackData } from './packed-data';
import { firstOf, withChanges } from './timetable-changes';

export const EARLIEST = -Number.MAX_SAFE_INTEGER;
export const LATEST = Number.MAX_SAFE_INTEGER;

/** A row of `events`. */
export interface EventRow {
  readonly seq: number;
  readonly kind: EventKind;
  /** When it was received. A derived event has the time of its cause. */
  readonly time: number;
  /** When the log took it. */
  readonly recorded: number;
  readonly happened: number | null;
  readonly cause: number | null;
  readonly version: number | null;
  readonly replaces: 0 | 1 | null;
  readonly id: string;
  readonly stream: string;
  readonly revision: number;
  /** Null for what the platform itself made. */
  readonly sender: string | null;
  /** Read it with `dataOf`. */
  readonly data: PackedData | (() => unknown) | null;
}

/** From `from` up to, but not including, `to`. Milliseconds since 1970. */
export interface Span {
  readonly from?: number;
  readonly to?: number;
}

export interface Paging extends Span {
  readonly limit: number;
  /** The last event of the page before. */
  readonly before?: Pick<EventRow, 'time' | 'recorded' | 'seq'>;
}

type Values = Readonly<Record<string, string | number | null | undefined>>;

/** `CROSS JOIN` fixes the order, so that no plan starts from `events`. */
export const MARKED = 'marks m CROSS JOIN events e ON e.seq = m.seq';

/** The read models as they were at one time: every event that had been recorded by `asOf`. */
export class View {
  constructor(
    private readonly file: () => ModelFile,
    readonly asOf = LATEST,
    /** Only of a temporary copy: what it has of the log and the archive. */
    readonly held?: Need,
  ) {}

  get isPast(): boolean {
    return this.asOf !== LATEST;
  }

  /** What is kept under it goes when the file is rebuilt, or something is erased. */
  get cacheKey(): object {
    return this.file().cacheKey();
  }

  /** How far the log has been read. */
  get position(): Position {
    return this.file().checkpoint().position ?? '';
  }

  /** Those of every time, whatever `asOf` is: the conflict rules ask for what came before a position. */
  facts(): FactStore {
    return this.file().facts();
  }

  /** `@asOf` is always bound. Compare it with `recorded`. */
  all<Row = EventRow>(sql: string, values: Values = {}): Row[] {
    return this.file()
      .sql<Row>(sql)
      .all({ ...values, asOf: this.asOf })
      .map((row) => this.whole(row));
  }

  one<Row = EventRow>(sql: string, values: Values = {}): Row | undefined {
    const row = this.file()
      .sql<Row>(sql)
      .get({ ...values, asOf: this.asOf });
    return row && this.whole(row);
  }

  byId(id: string): EventRow | undefined {
    return this.bySeq(this.file().seqOf(id) ?? null);
  }

  /** By a route set's MessageID or a `Nats-Msg-Id`, newest first. Each may name many. */
  byMessageId(name: string, limit = -1): EventRow[] {
    return this.all(
      `WITH RECURSIVE blocks(block) AS (SELECT @last UNION ALL SELECT block - 1 FROM blocks WHERE block > 0)
       SELECT * FROM events WHERE recorded <= @asOf
         AND seq IN (SELECT seq FROM blocks CROSS JOIN message_ids USING (block) WHERE name = @name)
       ORDER BY seq DESC LIMIT @limit`,
      { name, limit, last: blockOf(this.file().checkpoint().seq) },
    );
  }

  bySeq(seq: number | null): EventRow | undefined {
    return this.one('SELECT * FROM events WHERE seq = @seq AND recorded <= @asOf', { seq });
  }

  effectsOf(seq: number): EventRow[] {
    return this.all('SELECT * FROM events WHERE cause = @seq AND recorded <= @asOf ORDER BY seq', { seq });
  }

  /** In log order. */
  under(key: string): EventRow[] {
    return this.all(`SELECT e.* FROM ${MARKED} WHERE m.key = @key AND m.recorded <= @asOf ORDER BY m.seq`, {
      key,
    });
  }

  /** Newest first. `where` is more SQL about the mark `m` or the event `e`, with its own `values`. */
  newest(key: string, { from, to, limit, before }: Paging, where = '1', values: Values = {}): EventRow[] {
    const until = Math.min(this.asOf, (to ?? LATEST) - 1);
    const start = before && before.time <= until ? before : { time: until, seq: LATEST };
    return this.all(
      `SELECT e.* FROM ${MARKED}
       WHERE m.key = @key AND m.time >= @from AND (m.time, m.seq) < (@time, @seq) AND m.recorded <= @asOf
         AND ${where}
       ORDER BY m.time DESC, m.seq DESC LIMIT @limit`,
      { ...values, key, from: from ?? EARLIEST, time: start.time, seq: start.seq, limit },
    );
  }

  latest(key: string): EventRow | undefined {
    return this.newest(key, { limit: 1 })[0];
  }

  /** The keys that start with a prefix, the last first. It takes one seek for each, however many events they have. */
  *keysUnder(prefix: string): Generator<string> {
    const sql = 'SELECT key FROM marks WHERE key >= @prefix AND key < @below ORDER BY key DESC LIMIT 1';
    let row = this.one<{ key: string }>(sql, { prefix, below: endOf(prefix) });
    for (; row; row = this.one<{ key: string }>(sql, { prefix, below: row.key })) yield row.key;
  }

  /** Gives a timetable that is kept as changes the way to its first version. */
  private whole<Row>(row: Row): Row {
    const { data } = row as Partial<EventRow>;
    const seq = firstOf(data);
    if (seq === undefined) return row;
    const first = (): Timetable =>
      dataOf(this.one('SELECT data FROM events WHERE seq = @seq', { seq }) as EventRow);
    return { ...row, data: () => withChanges(data as Buffer, first()) };
  }
}

export function dataOf<Data>({ data }: Pick<EventRow, 'data'>): Data {
  return (typeof data === 'function' ? data() : JSON.parse(unpackData(data ?? 'null'))) as Data;
}

export function logged<Data>(row: EventRow): Logged<Data> {
  return { id: row.id, ...timesOf(row), ...dataOf<Data>(row) };
}

export function timesOf({ time, recorded }: EventRow): { time: string; recordedAt: string } {
  return { time: isoTime(time), recordedAt: isoTime(recorded) };
}
