import { applyDecorators, Controller, Inject, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { TEXT } from '@kulkutie/api-types';
import type { FeedName } from '@kulkutie/feeds';
import { Answers, ForPassengers, Read } from '../http/decorators';
import { DATE, InQuery } from '../http/parameter-types';
import { Feeds } from './feeds';

const PROTOBUF = 'application/x-protobuf';

class FeedQuery {
  @InQuery(DATE, 'A departure date. By default the feed is of the present.') date?: string;
}

function FeedRoute(path: string, summary: string, mediaType: string): MethodDecorator {
  return applyDecorators(
    Read(path, summary, TEXT, mediaType),
    Answers(304, 'It is as `If-None-Match` says.', TEXT),
    ForPassengers(),
  );
}

@ApiTags('Journey planners')
@Controller()
export class FeedsController {
  constructor(@Inject(Feeds) private readonly feeds: Feeds) {}

  @FeedRoute('/gtfs/feed.zip', 'GTFS: stations, platforms and timetables', 'application/zip')
  gtfs(@Query() { date }: FeedQuery, @Res() reply: FastifyReply): Promise<void> {
    return this.send('gtfs', date, reply);
  }

  @FeedRoute('/gtfs-rt/trip-updates', 'GTFS-RT: tracks, times and cancellations', PROTOBUF)
  tripUpdates(@Query() { date }: FeedQuery, @Res() reply: FastifyReply): Promise<void> {
    return this.send('tripUpdates', date, reply);
  }

  @FeedRoute('/gtfs-rt/alerts', 'GTFS-RT: track changes and cancellations in words', PROTOBUF)
  alerts(@Query() { date }: FeedQuery, @Res() reply: FastifyReply): Promise<void> {
    return this.send('alerts', date, reply);
  }

  @FeedRoute('/siri/et', 'SIRI Estimated Timetable, in the Nordic profile', 'application/xml; charset=utf-8')
  siri(@Query() { date }: FeedQuery, @Res() reply: FastifyReply): Promise<void> {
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
