import { Controller, Inject, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { DigitrafficRouteSet } from '@kulkutie/api-types';
import { STATION_CODE } from '@kulkutie/basics';
import {
  inDigitrafficForm,
  newestRouteSetVersion,
  routeSetsAfter,
  routeSetsOfStation,
  routeSetsOfTrain,
  type VersionedRouteSet,
  type VersionPage,
} from '@kulkutie/read-models';
import { Read } from '../http/decorators';
import { COUNT, InPath, InQuery, MAX_LIMIT } from '../http/parameter-types';
import { DayPath, Limited, RunPath } from '../http/parameters';
import { cutAt, type LinkNext, Next } from './paging';
import { Records } from './records';

type Routes = DigitrafficRouteSet[];

class Versions extends Limited {
  @InQuery(COUNT, 'Only those with a higher version.') version?: number;
}

class StationDayPath extends DayPath {
  @InPath(STATION_CODE) station!: string;
}

@ApiTags('As Digitraffic')
@Controller()
export class RouteSetsController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @Read('/routesets', 'Route sets by version. With no version, the newest one', [DigitrafficRouteSet])
  async after(@Query() query: Versions, @Next() link: LinkNext): Promise<Routes> {
    const view = await this.records.view(query);
    const version = query.version ?? newestRouteSetVersion(view) - 1;
    return page({ ...query, version }, link, (asked) => routeSetsAfter(view, asked));
  }

  @Read('/routesets/:date/:train', "A train run's route sets, by `messageTime`", [DigitrafficRouteSet])
  async ofTrain(@Param() run: RunPath, @Query() query: Versions, @Next() link: LinkNext): Promise<Routes> {
    const view = await this.records.view(query);
    return page(query, link, (asked) => routeSetsOfTrain(view, run.date, run.train, asked)).sort(byTime);
  }

  @Read('/routesets/station/:station/:date', 'Those at a station, by `messageTime`', [DigitrafficRouteSet])
  async ofStation(
    @Param() { station, date }: StationDayPath,
    @Query() query: Versions,
    @Next() link: LinkNext,
  ): Promise<Routes> {
    const view = await this.records.view(query);
    return page(query, link, (asked) => routeSetsOfStation(view, station, date, asked)).sort(byTime);
  }
}

function page(query: Versions, linkNext: LinkNext, find: (page: VersionPage) => VersionedRouteSet[]): Routes {
  const { version = 0, limit = MAX_LIMIT } = query;
  const found = find({ version, limit: limit + 1 });
  return cutAt(limit, found, (last) => linkNext('version', last.version)).map(inDigitrafficForm);
}

function byTime(a: DigitrafficRouteSet, b: DigitrafficRouteSet): number {
  return Date.parse(a.messageTime) - Date.parse(b.messageTime);
}
