import { Controller, Inject, Param, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { TEXT } from '@kulkutie/api-types';
import { EVENT_STREAM, ForPassengers, Read } from '../http/decorators';
import { EventStreams } from '../http/event-streams';
import { Span, StationPath } from '../http/parameters';
import type { BoardMessage, Screen } from './live-board';
import { LiveBoards } from './live-boards';

/** A screen that is further behind is cut off, and gets a new board when it comes back. */
const MAX_UNSENT_BYTES = 8 * 1024 * 1024;

/** Screens share the bytes, so a slow one holds no copy of its own. */
const frames = new WeakMap<readonly BoardMessage[], Buffer>();

@ApiTags('Live events')
@Controller()
export class BoardController {
  constructor(
    @Inject(LiveBoards) private readonly boards: LiveBoards,
    @Inject(EventStreams) private readonly streams: EventStreams,
  ) {}

  @ForPassengers('stream')
  @Read(
    '/stations/:station/board/live',
    'Server-Sent Events: one `board`, then a `call` for each change, and a `status` every 5 seconds. With no period given, it moves with the clock',
    TEXT,
    EVENT_STREAM,
  )
  async live(@Param() path: StationPath, @Query() span: Span, @Res() reply: FastifyReply): Promise<void> {
    await this.boards.watch(reply.request.ip, path.station, span, (board, add) => {
      const stream = this.streams.open(reply);
      if (!stream) return;
      const screen: Screen = (messages) =>
        stream.unsentBytes > MAX_UNSENT_BYTES ? stream.close() : stream.write(framesOf(messages));
      stream.closed.addEventListener('abort', () => board.screens.delete(screen));
      try {
        add(screen);
      } catch (error) {
        stream.close();
        throw error;
      }
    });
  }
}

function framesOf(messages: readonly BoardMessage[]): Buffer {
  const bytes =
    frames.get(messages) ??
    Buffer.from(messages.map(({ type, json }) => `event: ${type}\ndata: ${json}\n\n`).join(''));
  frames.set(messages, bytes);
  return bytes;
}
