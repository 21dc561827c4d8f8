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
  StreamDeletedError,
  StreamNotFoundError,
} from '@eventstore/db-client';
import {
  type Append,
  type EventLog,
  LogUnreachable,
  type Parts,
  type Position,
  type Reading,
  type ReadOptions,
  type SealedEvent,
  type StoredEvent,
} from '../event-log.port';
import { ATTACHMENT_STREAMS, BATCH_EVENTS, checkAppends } from '../limits';
import { asRead, ATTACHMENTS_OF, isWanted } from '../reading';
import { attachmentsIn, attachmentStream } from './attachment-records';
import { Connection, isPassing } from './connection';
import { parseEsdbUrl } from './esdb-url';
import { Inflow } from './inflow';
import { storeInLanes } from './lanes';
import { eventOf, parsePosition } from './records';
import { Writer } from './writer';

const EVENT_STREAMS = streamNameFilter({ regex: `^(?!\\$|${ATTACHMENT_STREAMS})` });
/** The server allows 100 calls at a time on a connection. */
const ATTACHMENT_READS = 32;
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
    const written = this.writing.then(async () => {
      const notBefore = (await this.last('none'))?.recordedAt ?? 0;
      await storeInLanes(appends, (lane) => this.writer.store(lane, notBefore));
    });
    this.writing = written.catch(() => undefined);
    await written;
  }

  async read(stream: string, options: ReadOptions = {}): Promise<StoredEvent[]> {
    const events = (await this.recordsOf(stream, options)).map((record) => {
      const event = eventOf(record);
      if (event) return event;
      throw new Error(`revision ${record.revision} of the stream ${stream} was not written by Kulkutie`);
    });
    return this.complete(events, options);
  }

  async *readAll(after?: Position, reading: Reading = {}): AsyncIterable<StoredEvent[]> {
    let from = after === undefined ? undefined : parsePosition(after);
    for (;;) {
      const options = {
        ...this.connection.callOptions,
        fromPosition: from ?? START,
        maxCount: BATCH_EVENTS + 1,
      } as const;
      // Unlike a subscription, a read starts with the event at its position.
      const { records, full } = await this.page((client) => client.readAll(options), from);
      const events = await this.complete(eventsOf(records), reading);
      if (events.length > 0) yield events;
      from = records.at(-1)?.position;
      if (!full) return;
    }
  }

  async *follow(
    after: Position | undefined,
    signal: AbortSignal,
    reading: Reading = {},
  ): AsyncIterable<StoredEvent[]> {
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
        let events: StoredEvent[] = [];
        const records = await this.connection
          .once(async (client) => {
            const next = await (inflow ??= this.subscribe(client, from)).next().finally(endWatch);
            events = await this.complete(eventsOf(next), reading);
            return next;
          })
          .catch((error: unknown) =>
            isPassing(error) || error instanceof LogUnreachable ? [] : Promise.reject(error),
          )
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
        reached = events.at(-1)?.position ?? reached;
        if (events.length > 0) yield events;
      }
    } finally {
      stop();
      signal.removeEventListener('abort', stop);
      this.followers.delete(stop);
    }
  }

  async last(parts?: Parts): Promise<StoredEvent | undefined> {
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
      if (newest || !oldest) return newest && (await this.complete([newest], { parts }))[0];
      from = oldest;
    }
  }

  /** A scavenge keeps the last event of every stream, so it has to be a tombstone. */
  async erase(remains: readonly SealedEvent[]): Promise<void> {
    for (const event of remains)
      await this.connection
        .retrying((client) => client.tombstoneStream(attachmentStream(event), this.connection.callOptions))
        .catch((error: unknown) => error instanceof StreamDeletedError || Promise.reject(error));
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const stop of this.followers) stop();
    await this.writing;
  }

  private async recordsOf(
    stream: string,
    { from, backwards, limit = Infinity }: ReadOptions,
  ): Promise<RecordedEvent[]> {
    const all: RecordedEvent[] = [];
    let next = backwards ? from : Math.max(from ?? 0, 0);
    while (all.length < limit && (next === undefined || next >= 0)) {
      const options = {
        ...this.connection.callOptions,
        direction: backwards ? BACKWARDS : FORWARDS,
        fromRevision: next === undefined ? END : BigInt(next),
        maxCount: Math.min(limit - all.length, BATCH_EVENTS),
      } as const;
      const { records, full } = await this.page((client) => client.readStream(stream, options));
      all.push(...records);
      if (!full) break;
      next = Number(records.at(-1)?.revision) + (backwards ? -1 : 1);
    }
    return all;
  }

  /** The wanted events, with the attachments that their parts need: a round trip for each event that has one. */
  private async complete(events: readonly StoredEvent[], reading: Reading): Promise<StoredEvent[]> {
    const { parts = 'text' } = reading;
    const wanted = events.filter((event) => isWanted(reading, event.type, event === events.at(-1)));
    const attach = async (event: StoredEvent): Promise<StoredEvent> => {
      const digests = /"attachments":\{[^{}]*\}/.exec(event.meta)?.[0] ?? '';
      const names = ATTACHMENTS_OF[parts].filter((name) => digests.includes(`"${name}":`));
      if (names.length === 0) return asRead(event, parts);
      const records = await this.recordsOf(attachmentStream(event), {}).catch((error: unknown) =>
        error instanceof StreamDeletedError ? [] : Promise.reject(error),
      );
      const attachments = attachmentsIn(records, event, names);
      return asRead(attachments ? { ...event, attachments } : event, parts);
    };
    const read: StoredEvent[] = [];
    while (wanted.length > 0)
      read.push(...(await Promise.all(wanted.splice(0, ATTACHMENT_READS).map(attach))));
    return read;
  }

  /** A node that is cut off from its peers keeps a subscription open, and silent, while another leads. */
  private watchForMore(after: Position | undefined, patience: number, onMore: () => void): () => void {
    let isOver = false;
    const look = async (): Promise<void> => {
      const newest = await this.last('none').catch(() => undefined);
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
      filter: EVENT_STREAMS,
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
