import { gunzipSync } from 'node:zlib';
import type { NatsConnection } from '@nats-io/transport-node';
import { isStationCode, normaliseStationCode } from '@kulkutie/basics';
import type { BoardCall as BoardCallOf } from '@kulkutie/calls';
import {
  BOARD_KEEP_MS,
  BOARD_STATUS_MS,
  type BoardEventOf,
  type BoardPacket,
  type BoardRefusal,
  boardSubjects,
} from '@kulkutie/contracts';
import type { TrackChange } from '@kulkutie/kinds';
import type { Subscriber } from './subscribe';

const ROUND_MS = 1000;
const REQUEST_MS = 5000;
const SILENCE_MS = 2.5 * BOARD_STATUS_MS;

export type BoardCall = BoardCallOf<TrackChange>;

export interface Board {
  readonly stationCode: string;
  readonly from: string;
  readonly to: string;
  readonly calls: readonly BoardCall[];
}

export type BoardEvent = BoardEventOf<Board>;
type Packet = BoardPacket<BoardEvent>;

export interface WatchOptions {
  /** A fixed period, as ISO 8601 times. By default it is three hours that move with the clock. */
  readonly from?: string;
  readonly to?: string;
  /** Told when the handler fails. Default: `console.error`. */
  readonly onError?: (error: unknown) => void;
}

/**
 * Hands `handler` a station's `board`, and then a `call` for each change, one at a time. After any gap it gets a
 * whole `board` again, and a `status` whenever the data becomes stale or fresh. It waits for a platform that is down.
 */
export async function watchStation(
  nats: NatsConnection,
  station: string,
  handler: (event: BoardEvent) => unknown,
  options: WatchOptions = {},
): Promise<Subscriber> {
  const code = normaliseStationCode(station);
  if (!isStationCode(code))
    throw new RangeError(`${JSON.stringify(station)} is no station code, such as PSL`);
  const watch = new StationWatch(nats, code, handler, options);
  const refusal = await watch.catchUp();
  if (refusal?.status !== 400) return watch;
  await watch.stop();
  throw new RangeError(refusal.detail);
}

class StationWatch implements Subscriber {
  readonly closed: Promise<void>;
  private readonly stopping = new AbortController();
  private handled: Promise<unknown> = Promise.resolve();
  /** Absent while a board is needed. */
  private place?: { readonly feed: string; sequence: number; heardAt: number; keptAt: number };
  /** News that came while a board was being asked for. */
  private early?: Packet[];
  private staleReason?: string;

  constructor(
    private readonly nats: NatsConnection,
    private readonly station: string,
    private readonly handler: (event: BoardEvent) => unknown,
    private readonly options: WatchOptions,
  ) {
    const subscriptions = [
      nats.subscribe(boardSubjects.news(station), {
        callback: (error, message) => void (error ?? this.hear(message.json<Packet>())),
      }),
      nats.subscribe(boardSubjects.started, { callback: () => void (this.place = undefined) }),
    ];
    const timer = setInterval(() => this.round(), ROUND_MS);
    const stopped = new Promise((resolve) => this.stopping.signal.addEventListener('abort', resolve));
    this.closed = Promise.race([stopped, nats.closed()]).then(async () => {
      this.stopping.abort();
      clearInterval(timer);
      for (const subscription of subscriptions) subscription.unsubscribe();
      await this.handled;
    });
    void this.followConnection();
  }

  stop(): Promise<void> {
    this.stopping.abort();
    return this.closed;
  }

  async catchUp(): Promise<BoardRefusal | undefined> {
    if (this.early) return undefined;
    const early: Packet[] = (this.early = []);
    const answer = await this.ask();
    this.early = undefined;
    if ('detail' in answer) {
      this.setStale(answer.detail);
      return answer;
    }
    const now = performance.now();
    this.place = { feed: answer.feed, sequence: answer.sequence, heardAt: now, keptAt: now };
    for (const event of answer.events) this.take(event);
    if (!answer.events.some(({ type }) => type === 'status')) this.setStale(undefined);
    for (const packet of early) this.hear(packet);
    return undefined;
  }

  private async ask(): Promise<Packet | BoardRefusal> {
    const { from, to } = this.options;
    try {
      const request = JSON.stringify({ from, to });
      const { data } = await this.nats.request(boardSubjects.get(this.station), request, {
        timeout: REQUEST_MS,
      });
      return JSON.parse(gunzipSync(data).toString()) as Packet | BoardRefusal;
    } catch (error) {
      return { status: 503, detail: `api does not answer: ${(error as Error).message}` };
    }
  }

  private hear(packet: Packet): void {
    const { place } = this;
    if (this.early) return void this.early.push(packet);
    if (packet.feed !== place?.feed || packet.sequence <= place.sequence) return;
    if (packet.sequence > ++place.sequence) return this.loseTrack('a change was missed');
    place.heardAt = performance.now();
    for (const event of packet.events) this.take(event);
  }

  private round(): void {
    const { place } = this;
    const now = performance.now();
    if (!place) void this.catchUp();
    else if (now - place.heardAt > SILENCE_MS) this.loseTrack('api has fallen silent');
    else if (now - place.keptAt > BOARD_KEEP_MS && !this.nats.isDraining() && !this.nats.isClosed()) {
      place.keptAt = now;
      this.nats.publish(boardSubjects.keep, place.feed);
    }
  }

  private async followConnection(): Promise<void> {
    for await (const { type } of this.nats.status()) {
      if (this.stopping.signal.aborted) return;
      if (type === 'disconnect') this.loseTrack('the connection to NATS is lost');
    }
  }

  private loseTrack(reason: string): void {
    this.place = undefined;
    this.setStale(reason);
  }

  private take(event: BoardEvent): void {
    if (event.type === 'status') this.setStale(event.data.reason);
    else this.hand(event);
  }

  private setStale(reason: string | undefined): void {
    if (reason === this.staleReason) return;
    this.staleReason = reason;
    this.hand({
      type: 'status',
      data: { time: new Date().toISOString(), stale: reason !== undefined, reason },
    });
  }

  private hand(event: BoardEvent): void {
    const { onError = (error) => console.error(`could not show ${this.station}:`, error) } = this.options;
    this.handled = this.handled
      .then(() => this.stopping.signal.aborted || this.handler(event))
      .catch(onError);
  }
}
