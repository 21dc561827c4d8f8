import { Controller, Inject, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { EventStreams } from '../http/event-streams';
import { Refusal } from '../http/problem';
import { Asked, type Question } from '../http/question';
import { API, ForPassengers, Route } from '../http/route';
import { TEXT } from '../openapi/schema-forms';
import type { BoardMessage, Screen } from './live-board';
import { LiveBoards } from './live-boards';

const MAX_SCREENS = 10_000;
/** A screen that is further behind is cut off, and gets a new board when it comes back. */
const MAX_UNSENT_BYTES = 8 * 1024 * 1024;

/** Screens share the bytes, so a slow one holds no copy of its own. */
const frames = new WeakMap<readonly BoardMessage[], Buffer>();

@Controller()
export class BoardController {
  constructor(
    @Inject(LiveBoards) private readonly boards: LiveBoards,
    @Inject(EventStreams) private readonly streams: EventStreams,
  ) {}

  @ForPassengers()
  @Route({
    method: 'get',
    path: `${API}/stations/:station/board/live`,
    summary:
      'Server-Sent Events: one `board`, then a `call` for each change, and a `status` every 5 seconds. With no period given, it moves with the clock',
    needs: 'reader',
    query: ['from', 'to'],
    answer: TEXT,
    mediaType: 'text/event-stream',
  })
  async live(@Asked() question: Question<'station'>, @Res() reply: FastifyReply): Promise<void> {
    if (this.streams.size >= MAX_SCREENS)
      throw new Refusal(503, `${MAX_SCREENS} screens are watching already`);
    await this.boards.watch(question.station, question, (board, add) => {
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
