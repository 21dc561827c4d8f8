import { Controller, Inject } from '@nestjs/common';
import {
  type DigitrafficRouteSet,
  inDigitrafficForm,
  newestRouteSetVersion,
  routeSetsAfter,
  routeSetsOfStation,
  routeSetsOfTrain,
  type VersionedRouteSet,
  type VersionPage,
} from '@kulkutie/read-models';
import { MAX_LIMIT } from '../http/parameters';
import { Asked, type Question } from '../http/question';
import { Read } from '../http/route';
import { listOf } from '../openapi/schema-forms';
import { cutAt } from './paging';
import { Records } from './records';

const ROUTE_SETS = listOf('DigitrafficRouteSet');
const PAGE = ['version', 'limit'] as const;

@Controller()
export class RouteSetsController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @Read(
    '/routesets',
    'Route sets after a version, by version. With no version, the newest one',
    ROUTE_SETS,
    PAGE,
  )
  async after(@Asked() question: Question): Promise<DigitrafficRouteSet[]> {
    const view = await this.records.view(question);
    const version = question.version ?? newestRouteSetVersion(view) - 1;
    return page({ ...question, version }, (asked) => routeSetsAfter(view, asked));
  }

  @Read('/routesets/:date/:train', "A train run's route sets, by `messageTime`", ROUTE_SETS, PAGE)
  async ofTrain(@Asked() question: Question<'date' | 'train'>): Promise<DigitrafficRouteSet[]> {
    const view = await this.records.view(question);
    return page(question, (asked) => routeSetsOfTrain(view, question.date, question.train, asked)).sort(
      byTime,
    );
  }

  @Read(
    '/routesets/station/:station/:date',
    'Route sets with a section at a station, by `messageTime`',
    ROUTE_SETS,
    PAGE,
  )
  async ofStation(@Asked() question: Question<'station' | 'date'>): Promise<DigitrafficRouteSet[]> {
    const view = await this.records.view(question);
    return page(question, (asked) => routeSetsOfStation(view, question.station, question.date, asked)).sort(
      byTime,
    );
  }
}

function page(question: Question, find: (page: VersionPage) => VersionedRouteSet[]): DigitrafficRouteSet[] {
  const { version = 0, limit = MAX_LIMIT, linkNext } = question;
  const found = find({ version, limit: limit + 1 });
  return cutAt(limit, found, (last) => linkNext('version', last.version)).map(inDigitrafficForm);
}

function byTime(a: DigitrafficRouteSet, b: DigitrafficRouteSet): number {
  return a.messageTime < b.messageTime ? -1 : a.messageTime > b.messageTime ? 1 : 0;
}
