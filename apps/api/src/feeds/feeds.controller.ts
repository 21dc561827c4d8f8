import { applyDecorators, Controller, Inject, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { FeedName } from '@kulkutie/feeds';
import { Asked, type Question } from '../http/question';
import { API, ForPassengers, Route } from '../http/route';
import { TEXT } from '../openapi/schema-forms';
import { Feeds } from './feeds';

const PROTOBUF = 'application/x-protobuf';

function FeedRoute(path: string, summary: string, mediaType: string): MethodDecorator {
  return applyDecorators(
    Route({
      method: 'get',
      path: API + path,
      summary: `${summary}. Of the present, or of one departure date`,
      needs: 'reader',
      query: ['date'],
      answer: TEXT,
      mediaType,
      alsoAnswers: { 304: 'It is as `If-None-Match` says.' },
    }),
    ForPassengers(),
  );
}

@Controller()
export class FeedsController {
  constructor(@Inject(Feeds) private readonly feeds: Feeds) {}

  @FeedRoute('/gtfs/feed.zip', 'GTFS: stations, platforms and timetables', 'application/zip')
  gtfs(@Asked() { date }: Question, @Res() reply: FastifyReply): Promise<void> {
    return this.send('gtfs', date, reply);
  }

  @FeedRoute('/gtfs-rt/trip-updates', 'GTFS-RT: tracks, times and cancellations', PROTOBUF)
  tripUpdates(@Asked() { date }: Question, @Res() reply: FastifyReply): Promise<void> {
    return this.send('tripUpdates', date, reply);
  }

  @FeedRoute('/gtfs-rt/alerts', 'GTFS-RT: track changes and cancellations in words', PROTOBUF)
  alerts(@Asked() { date }: Question, @Res() reply: FastifyReply): Promise<void> {
    return this.send('alerts', date, reply);
  }

  @FeedRoute('/siri/et', 'SIRI Estimated Timetable, in the Nordic profile', 'application/xml; charset=utf-8')
  siri(@Asked() { date }: Question, @Res() reply: FastifyReply): Promise<void> {
    return this.send('siri', date, reply);
  }

  private async send(name: FeedName, date: string | undefined, reply: FastifyReply): Promise<void> {
    const { etag, body, omission } = await this.feeds.edition(name, date);
    const { 'if-none-match': held = '', 'accept-encoding': accepted = '' } = reply.request.headers;
    reply.headers({
      etag,
      'cache-control': 'no-cache',
      vary: [reply.getHeader('vary') ?? [], 'accept-encoding'].flat().join(', '),
    });
    if (omission) reply.header('kulkutie-warning', omission.replace(/[^ -~]+/g, encodeURIComponent));
    if (held === '*' || held.includes(etag.slice('W/'.length))) return void reply.code(304).send();
    const { plain, gzipped } = await body;
    if (gzipped && /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(accepted))
      reply.header('content-encoding', 'gzip').send(gzipped);
    else reply.send(plain());
  }
}
