import { Controller, Inject } from '@nestjs/common';
import type { AuditEntry, EventDetail, Overview, SearchHit, Timeline } from '@kulkutie/api-types';
import { quote } from '@kulkutie/basics';
import { Auditor, type AuditSubject, overview, search, storyOf } from '@kulkutie/read-models';
import { Refusal } from '../http/problem';
import { Asked, type Question } from '../http/question';
import { Read } from '../http/route';
import { listOf, ref } from '../openapi/schema-forms';
import { cursor } from './paging';
import { Records } from './records';

const TIMELINE = ref('Timeline');
const PAGE = ['originals', 'limit', 'after'] as const;
/** A page ends early at this size, as one event can take a megabyte. */
const PAGE_CHARACTERS = 8_000_000;

@Controller()
export class AuditController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @Read(
    '/overview',
    'CTC systems, destinations, and the latest track changes, conflicts and rejections',
    ref('Overview'),
  )
  async overview(@Asked() question: Question): Promise<Overview> {
    return overview(await this.records.view(question));
  }

  @Read(
    '/search',
    'Train runs, stations, notifications and messages that a text can name',
    listOf('SearchHit'),
    ['q'],
  )
  async search(@Asked() question: Question): Promise<SearchHit[]> {
    return search(await this.records.view(question), question.q ?? '');
  }

  @Read(
    '/events/:id',
    'One event, with the received bytes, its deliveries, its cause and its effects',
    ref('EventDetail'),
  )
  async event(@Asked() question: Question<'id'>): Promise<EventDetail> {
    const view = await this.records.view(question);
    const row = view.byId(question.id.toLowerCase());
    if (!row) throw new Refusal(404, `the log has no event ${quote(question.id)}`);
    return new Auditor(view, await this.records.log()).detail(row);
  }

  @Read('/audit/trains/:date/:train', "A train run's timeline", TIMELINE, PAGE)
  train(@Asked() question: Question<'date' | 'train'>): Promise<Timeline> {
    return this.timeline(question, { train: question.train, date: question.date });
  }

  @Read('/audit/stations/:station', "A station's timeline. By default over the last 24 hours", TIMELINE, [
    'from',
    'to',
    ...PAGE,
  ])
  station(@Asked() question: Question<'station'>): Promise<Timeline> {
    return this.timeline(question, { station: question.station, from: question.from, to: question.to });
  }

  @Read('/audit/notifications/:notification', "A notification's timeline", TIMELINE, PAGE)
  notification(@Asked() question: Question<'notification'>): Promise<Timeline> {
    return this.timeline(question, { notification: question.notification });
  }

  @Read(
    '/audit/messages/:id',
    "A message's timeline, by an event's ID, a MessageID or a Nats-Msg-Id",
    TIMELINE,
    PAGE,
  )
  message(@Asked() question: Question<'id'>): Promise<Timeline> {
    return this.timeline(question, { message: question.id });
  }

  private async timeline(question: Question, subject: AuditSubject): Promise<Timeline> {
    const { originals = false, limit = 1000, linkNext } = question;
    const view = await this.records.view(question);
    const after = cursor(view, 'after', question.after)?.seq ?? 0;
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
