import { setTimeout as sleep } from 'node:timers/promises';
import {
  BACKWARDS,
  END,
  type EventStoreDBClient,
  FORWARDS,
  type Position as EsdbPosition,
  type ReadPosition,
  type RecordedEvent,
  type ResolvedEvent,
  START,
  type StreamingRead,
  streamNameFilter,
  StreamNotFoundError,
} from '@eventstore/db-client';
import type { Append, EventLog, Position, ReadOptions, StoredEvent } from '../event-log.port';
import { BATCH_EVENTS, checkAppends } from '../limits';
import { Connection, isPassing } from './connection';
import { parseEsdbUrl } from './esdb-url';
import { Inflow } from './inflow';
import { storeInLanes } from './lanes';
import { eventOf, parsePosition } from './records';
import { Writer } from './writer';

const NO_SYSTEM_STREAMS = streamNameFilter({ regex: '^[^$]' });
const MAX_RESUBSCRIBE_DELAY_MS = 1000;
/** A subscription that brings nothing for this long is compared with the leader's log. */
const QUIET_MS = 3000;

export class EsdbLog implements EventLog {
  private readonly connection: Connection;
  private readonly writer: Writer;
  private readonly followers = new Set<() => void>();
  private closed = false;
  /** Keeps calls in order. */
  private writing: Promise<unknown> = Promise.resolve();

  constructor(url: string) {
    this.connection = new Connection(parseEsdbUrl(url));
    this.writer = new Writer(this.connection, this);
  }

  async append(appends: readonly Append[]): Promise<void> {
    checkAppends(appends);
    const written = this.writing.then(() => storeInLanes(appends, (lane) => this.writer.store(lane)));
    this.writing = written.catch(() => undefined);
    await written;
  }

  async read(
    stream: string,
    { from, backwards, limit = Infinity }: ReadOptions = {},
  ): Promise<StoredEvent[]> {
    const events: StoredEvent[] = [];
    let next = backwards ? from : Math.max(from ?? 0, 0);
    while (events.length < limit && (next === undefined || next >= 0)) {
      const options = {
        ...this.connection.callOptions,
        direction: backwards ? BACKWARDS : FORWARDS,
        fromRevision: next === undefined ? END : BigInt(next),
        maxCount: Math.min(limit - events.length, BATCH_EVENTS),
      } as const;
      const { records, full } = await this.page((client) => client.readStream(stream, options));
      for (const record of records) {
        const event = eventOf(record);
        if (!event)
          throw new Error(`revision ${record.revision} of the stream ${stream} was not written by Kulkutie`);
        events.push(event);
        next = event.revision + (backwards ? -1 : 1);
      }
      if (!full) break;
    }
    return events;
  }

  async *readAll(after?: Position): AsyncIterable<StoredEvent[]> {
    let from = after === undefined ? undefined : parsePosition(after);
    for (;;) {
      const options = {
        ...this.connection.callOptions,
        fromPosition: from ?? START,
        maxCount: BATCH_EVENTS + 1,
      } as const;
      // Unlike a subscription, a read starts with the event at its position.
      const { records, full } = await this.page((client) => client.readAll(options), from);
      const events = eventsOf(records);
      if (events.length > 0) yield events;
      from = records.at(-1)?.position;
      if (!full) return;
    }
  }

  async *follow(after: Position | undefined, signal: AbortSignal): AsyncIterable<StoredEvent[]> {
    let from = after === undefined ? undefined : parsePosition(after);
    let reached = after;
    let patience = QUIET_MS;
    let delay = 0;
    let inflow: Inflow | undefined;
    const stop = (): void => inflow?.stop();
    signal.addEventListener('abort', stop);
    this.followers.add(stop);
    try {
      while (!signal.aborted && !this.closed) {
        const endWatch = this.watchForMore(reached, patience, () => {
          // It may only have been slow, passing over other applications' events.
          patience *= 2;
          stop();
        });
        const records = await this.connection
          .once((client) => (inflow ??= this.subscribe(client, from)).next())
          .catch((error: unknown) => (isPassing(error) ? [] : Promise.reject(error)))
          .finally(endWatch);
        if (signal.aborted || this.closed) return;
        if (records.length === 0) {
          // The client does not subscribe again by itself.
          stop();
          inflow = undefined;
          await sleep(delay, undefined, { signal }).catch(() => undefined);
          delay = Math.min(delay * 2 + 50, MAX_RESUBSCRIBE_DELAY_MS);
          continue;
        }
        delay = 0;
        patience = QUIET_MS;
        from = records.at(-1)?.position;
        const events = eventsOf(records);
        reached = events.at(-1)?.position ?? reached;
        if (events.length > 0) yield events;
      }
    } finally {
      stop();
      signal.removeEventListener('abort', stop);
      this.followers.delete(stop);
    }
  }

  async last(): Promise<StoredEvent | undefined> {
    let from: ReadPosition = END;
    // The newest is nearly always ours, but the server's own may follow it in any number.
    for (let maxCount = 1; ; maxCount = Math.min(maxCount * 8, BATCH_EVENTS)) {
      const options = {
        ...this.connection.callOptions,
        direction: BACKWARDS,
        fromPosition: from,
        maxCount,
      } as const;
      const { records }: { records: RecordedEvent[] } = await this.page((client) => client.readAll(options));
      const [newest] = eventsOf(records);
      const oldest = records.at(-1)?.position;
      if (newest || !oldest) return newest;
      from = oldest;
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const stop of this.followers) stop();
    await this.writing;
  }

  /** A node that is cut off from its peers keeps a subscription open, and silent, while another leads. */
  private watchForMore(after: Position | undefined, patience: number, onMore: () => void): () => void {
    let isOver = false;
    const look = async (): Promise<void> => {
      const newest = await this.last().catch(() => undefined);
      if (isOver) return;
      if (newest && newest.position > (after ?? '')) onMore();
      else timer.refresh();
    };
    const timer = setTimeout(() => void look(), patience);
    return () => {
      isOver = true;
      clearTimeout(timer);
    };
  }

  private subscribe(client: EventStoreDBClient, after: EsdbPosition | undefined): Inflow {
    const { callOptions, deadlineMs } = this.connection;
    const source = client.subscribeToAll({
      ...callOptions,
      fromPosition: after ?? START,
      filter: NO_SYSTEM_STREAMS,
    });
    return new Inflow(source, () => source.unsubscribe(), deadlineMs);
  }

  private page(
    open: (client: EventStoreDBClient) => StreamingRead<ResolvedEvent>,
    skip?: EsdbPosition,
  ): ReturnType<Inflow['page']> {
    return this.connection.retrying(async (client) => {
      const source = open(client);
      try {
        return await new Inflow(source, () => source.cancel(), this.connection.deadlineMs).page(skip);
      } catch (error) {
        if (error instanceof StreamNotFoundError) return { records: [], full: false };
        throw error;
      }
    });
  }
}

function eventsOf(records: readonly RecordedEvent[]): StoredEvent[] {
  return records.map(eventOf).filter((event) => event !== undefined);
}
