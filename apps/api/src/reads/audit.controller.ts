import { Controller, Inject, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type AuditEntry, EventDetail, Overview, SearchHit, Timeline } from '@kulkutie/api-types';
import { quote } from '@kulkutie/basics';
import { Auditor, type AuditSubject, overview, requireWhole, search, storyOf } from '@kulkutie/read-models';
import { Read } from '../http/decorators';
import { ANY_TEXT, FLAG, InQuery } from '../http/parameter-types';
import {
  AsOf,
  CURSOR,
  IdPath,
  Limited,
  NotificationPath,
  RunPath,
  Span,
  StationPath,
} from '../http/parameters';
import { Refusal } from '../http/problem';
import { cursor, type LinkNext, Next } from './paging';
import { Records } from './records';

/** A page ends early at this size, as one event can take a megabyte. */
const PAGE_CHARACTERS = 8_000_000;

class SearchQuery extends AsOf {
  @InQuery(ANY_TEXT, 'A train, a station, an RT or LR number, or a message ID.') q?: string;
}

class TimelineQuery extends Limited {
  @InQuery(FLAG, 'Include each message as it was received.') originals?: boolean;
  @InQuery(ANY_TEXT, CURSOR) after?: string;
}

@ApiTags('Audit and rejections')
@Controller()
export class AuditController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @Read('/overview', 'CTC systems, destinations, and the latest changes, conflicts and rejections', Overview)
  async overview(@Query() query: AsOf): Promise<Overview> {
    return overview(await this.records.view(query));
  }

  @Read('/search', 'Train runs, stations, notifications and messages that a text can name', [SearchHit])
  async search(@Query() query: SearchQuery): Promise<SearchHit[]> {
    return search(await this.records.view(query), query.q ?? '');
  }

  @Read('/events/:id', 'One event, with the received bytes, its deliveries, cause and effects', EventDetail)
  async event(@Param() { id }: IdPath, @Query() query: AsOf): Promise<EventDetail> {
    const view = await this.records.view(query);
    const row = view.byId(id.toLowerCase());
    if (!row) requireWhole(view);
    if (!row) throw new Refusal(404, `the log has no event ${quote(id)}`);
    return new Auditor(view, await this.records.log()).detail(row);
  }

  @Read('/audit/trains/:date/:train', "A train run's timeline", Timeline)
  train(@Param() run: RunPath, @Query() query: TimelineQuery, @Next() link: LinkNext): Promise<Timeline> {
    return this.timeline(run, query, link);
  }

  @Read('/audit/stations/:station', "A station's timeline. By default over the last 24 hours", Timeline)
  station(
    @Param() { station }: StationPath,
    @Query() query: TimelineQuery,
    @Query() { from, to }: Span,
    @Next() link: LinkNext,
  ): Promise<Timeline> {
    return this.timeline({ station, from, to }, query, link);
  }

  @Read('/audit/notifications/:notification', "A notification's timeline", Timeline)
  notification(
    @Param() path: NotificationPath,
    @Query() query: TimelineQuery,
    @Next() link: LinkNext,
  ): Promise<Timeline> {
    return this.timeline(path, query, link);
  }

  @Read('/audit/messages/:id', "A message's timeline, by an event's ID, MessageID or Nats-Msg-Id", Timeline)
  message(@Param() { id }: IdPath, @Query() query: TimelineQuery, @Next() link: LinkNext): Promise<Timeline> {
    return this.timeline({ message: id }, query, link);
  }

  private async timeline(subject: AuditSubject, query: TimelineQuery, linkNext: LinkNext): Promise<Timeline> {
    const { originals = false, limit = 1000 } = query;
    const view = await this.records.view(query);
    const after = cursor(view, 'after', query.after)?.seq ?? 0;
    const { title, story } = storyOf(view, subject);
    const rest = story.filter((seq) => seq > after);

    const entries: AuditEntry[] = [];
    let characters = 0;
    for await (const entry of new Auditor(view, await this.records.log()).entries(rest, originals)) {
      const next = entries.at(-1)?.id;
      if (next !== undefined && (entries.length === limit || characters > PAGE_CHARACTERS)) {
        linkNext('after', next);
        return { title, entries, next };
      }
      entries.push(entry);
      characters += JSON.stringify(entry).length;
    }
    return { title, entries };
  }
}
