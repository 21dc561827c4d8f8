import { randomUUID } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { Msg, NatsConnection, Subscription } from '@nats-io/transport-node';
import { BOARD_KEEP_MS, type BoardRefusal, boardSubjects } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { NATS } from '@kulkutie/runtime';
import { Span, StationPath } from '../http/parameters';
import { Refusal } from '../http/problem';
import { parameterPipe } from '../http/validation';
import type { BoardMessage, LiveBoard, Screen } from './live-board';
import { LiveBoards } from './live-boards';

/** One board's news on NATS, which is published once however many watch. */
class BoardFeed {
  readonly name = randomUUID();
  wantedAt = Date.now();
  private sequence = 0;
  private answer?: { readonly sequence: number; readonly board?: BoardMessage; readonly bytes: Buffer };

  constructor(private readonly publish: (packet: string) => void) {}

  readonly screen: Screen = (messages) => {
    for (const message of messages) {
      this.sequence++;
      this.publish(this.packet([message]));
    }
  };

  /** A busy station's day is larger than a NATS message may be, unless it is packed. */
  answerWith(messages: readonly BoardMessage[]): Buffer {
    const { sequence, answer } = this;
    if (answer?.sequence === sequence && answer.board === messages[0]) return answer.bytes;
    this.answer = { sequence, board: messages[0], bytes: gzipSync(this.packet(messages), { level: 1 }) };
    return this.answer.bytes;
  }

  private packet(messages: readonly BoardMessage[]): string {
    const events = messages.map(({ type, json }) => `{"type":"${type}","data":${json}}`);
    return `{"feed":"${this.name}","sequence":${this.sequence},"events":[${events.join()}]}`;
  }
}

/** Serves the client's `watchStation`. */
@Injectable()
export class NatsBoards implements OnModuleInit, OnModuleDestroy {
  private readonly feeds = new Map<LiveBoard, BoardFeed>();
  private subscriptions: Subscription[] = [];
  private timer?: NodeJS.Timeout;

  constructor(
    @Inject(NATS) private readonly nats: NatsConnection,
    @Inject(LiveBoards) private readonly boards: LiveBoards,
  ) {}

  onModuleInit(): void {
    const { nats } = this;
    this.subscriptions = [
      nats.subscribe(boardSubjects.get('*'), {
        queue: 'api',
        callback: (error, request) => void (error ?? this.serve(request)),
      }),
      nats.subscribe(boardSubjects.keep, {
        callback: (error, note) => void (error ?? this.keep(note.string())),
      }),
    ];
    nats.publish(boardSubjects.started);
    this.timer = setInterval(() => this.endUnwanted(), BOARD_KEEP_MS);
  }

  onModuleDestroy(): void {
    clearInterval(this.timer);
    for (const subscription of this.subscriptions) subscription.unsubscribe();
  }

  private async serve(request: Msg): Promise<void> {
    try {
      const asked = request.data.length > 0 ? request.json() : {};
      const period: Span = await parameterPipe.transform(asked, { type: 'query', metatype: Span });
      const path = { station: request.subject.split('.').at(-1) };
      const { station } = await parameterPipe.transform(path, { type: 'param', metatype: StationPath });
      await this.boards.watch('NATS', station, period, (board, add) => {
        const feed = this.feedOf(board);
        const opening: BoardMessage[] = [];
        const once: Screen = (messages) => void opening.push(...messages);
        add(once);
        board.screens.delete(once);
        request.respond(feed.answerWith(opening));
      });
    } catch (error) {
      const status = error instanceof Refusal ? error.status : error instanceof SyntaxError ? 400 : 503;
      const refusal: BoardRefusal = { status, detail: messageOf(error) };
      if (!this.nats.isClosed()) request.respond(gzipSync(JSON.stringify(refusal)));
    }
  }

  private feedOf(board: LiveBoard): BoardFeed {
    const { nats } = this;
    const feed =
      this.feeds.get(board) ??
      new BoardFeed((packet) => nats.isClosed() || nats.publish(boardSubjects.news(board.station), packet));
    feed.wantedAt = Date.now();
    this.feeds.set(board, feed);
    board.screens.add(feed.screen);
    return feed;
  }

  private keep(name: string): void {
    for (const feed of this.feeds.values()) if (feed.name === name) feed.wantedAt = Date.now();
  }

  private endUnwanted(): void {
    for (const [board, feed] of this.feeds) {
      if (Date.now() - feed.wantedAt < 3 * BOARD_KEEP_MS) continue;
      board.screens.delete(feed.screen);
      this.feeds.delete(board);
    }
  }
}
