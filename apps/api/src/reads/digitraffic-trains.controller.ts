import { Readable } from 'node:stream';
import { Controller, Inject, Param, Query, StreamableFile } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { oneOf, refs, TEXT } from '@kulkutie/api-types';
import { DAY_MS, MINUTE_MS, objectOf, STATION_CODE } from '@kulkutie/basics';
import type { Station } from '@kulkutie/kinds';
import {
  digitrafficTrains,
  latestRun,
  liveRuns,
  requireRuns,
  runsAfter,
  runsBetween,
  runsByCount,
  runsByTime,
  runsOfDays,
  type Span,
  stations,
  type VersionedRun,
  versionedRun,
  type View,
} from '@kulkutie/read-models';
import { ForPassengers, Read } from '../http/decorators';
import {
  ANY_TEXT,
  COUNT,
  DATE,
  END,
  FLAG,
  InPath,
  InQuery,
  listOf,
  MAX_LIMIT,
  START,
} from '../http/parameter-types';
import { AsOf, DayPath, Limited, nowOf, RunPath, StationPath, TrainPath } from '../http/parameters';
import { Refusal } from '../http/problem';
import { Records } from './records';

const MOST_TRAINS = 1000;
const TRAINS = refs('DigitrafficTrain');
const NOT_FOUND = objectOf({ code: oneOf('TRAIN_NOT_FOUND'), errorMessage: TEXT });

class VersionQuery extends AsOf {
  @InQuery(COUNT, 'Only trains with a higher version.') version?: number;
}

class DeletedQuery {
  @InQuery(FLAG, 'Include deleted trains.') include_deleted?: boolean;
}

class StationQuery extends VersionQuery {
  @InQuery(COUNT, 'How many trains that have arrived. By default 5.') arrived_trains?: number;
  @InQuery(COUNT, 'How many trains that will arrive. By default 5.') arriving_trains?: number;
  @InQuery(COUNT, 'How many trains that have left. By default 5.') departed_trains?: number;
  @InQuery(COUNT, 'How many trains that will leave. By default 5.') departing_trains?: number;
  @InQuery(COUNT, 'Trains that will leave within this time.') minutes_before_departure?: number;
  @InQuery(COUNT, 'Trains that have left within this time.') minutes_after_departure?: number;
  @InQuery(COUNT, 'Trains that will arrive within this time.') minutes_before_arrival?: number;
  @InQuery(COUNT, 'Trains that have arrived within this time.') minutes_after_arrival?: number;
  @InQuery(FLAG, 'Include trains that only pass.') include_nonstopping?: boolean;
  @InQuery(listOf(ANY_TEXT), 'Only these categories, such as Commuter.') train_categories?: string[];
}

class LiveQuery extends StationQuery {
  @InQuery(STATION_CODE, 'Answer as the route for this station does.') station?: string;
}

class JourneyPath {
  @InPath(STATION_CODE) departure_station!: string;
  @InPath(STATION_CODE) arrival_station!: string;
}

class JourneyQuery extends Limited {
  @InQuery(DATE, 'Only trains with this departure date, in place of a period.') departure_date?: string;
  @InQuery(DATE, 'Another name for `departure_date`.') date?: string;
  @InQuery(START, 'The earliest departure. By default now.') startDate?: number;
  @InQuery(END, 'The latest departure. By default 24 hours after `startDate`.') endDate?: number;
  @InQuery(FLAG, 'Include trains that only pass.') include_nonstopping?: boolean;
}

@ApiTags('As Digitraffic')
@Controller()
export class DigitrafficTrainsController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @ForPassengers()
  @Read('/trains', `The first ${MAX_LIMIT} trains after a version. With no version, the newest one`, TRAINS)
  async after(@Query() query: VersionQuery): Promise<StreamableFile> {
    const view = await this.records.view(query);
    return trainsOf(view, runsAfter(view, query.version, MAX_LIMIT).sort(byName), { include_deleted: true });
  }

  @ForPassengers()
  @Read('/trains/:date', 'The trains of a departure date', TRAINS)
  async ofDay(
    @Param() { date }: DayPath,
    @Query() query: AsOf,
    @Query() deleted: DeletedQuery,
  ): Promise<StreamableFile> {
    const view = await this.records.view(query);
    return trainsOf(view, runsOfDays(view, [date]).sort(byName), deleted);
  }

  @ForPassengers()
  @Read(
    '/trains/latest/:train',
    "The train's run with the nearest scheduled time, from 4 hours ago to 16 ahead",
    TRAINS,
  )
  async latest(@Param() { train }: TrainPath, @Query() query: VersionQuery): Promise<StreamableFile> {
    const view = await this.records.view(query);
    return trainsOf(view, latestRun(view, train, nowOf(query)), query);
  }

  @ForPassengers()
  @Read('/trains/:date/:train', 'One train, or an empty list', TRAINS)
  async one(
    @Param() { date, train }: RunPath,
    @Query() query: VersionQuery,
    @Query() deleted: DeletedQuery,
  ): Promise<StreamableFile> {
    const view = await this.records.view(query);
    requireRuns(view, date, date, train);
    const run = versionedRun(view, { departureDate: date, trainNumber: train });
    return trainsOf(view, run ? [run] : [], { ...query, ...deleted });
  }

  @ForPassengers()
  @Read('/live-trains', 'Trains with a time within 4 hours of now', TRAINS)
  async live(@Query() query: LiveQuery): Promise<StreamableFile> {
    if (query.station !== undefined) return this.atStation({ station: query.station }, query);
    const view = await this.records.view(query);
    return trainsOf(view, liveRuns(view, nowOf(query)).sort(byName), query);
  }

  @ForPassengers()
  @Read(
    '/live-trains/station/:station',
    "A station's last and next trains: by count, or by time if all four `minutes_` parameters are given",
    TRAINS,
  )
  async atStation(@Param() { station }: StationPath, @Query() query: StationQuery): Promise<StreamableFile> {
    const view = await this.records.view(query);
    return trainsOf(view, chooseAtStation(view, station, query).sort(byName), query);
  }

  @ForPassengers()
  @Read(
    '/live-trains/station/:departure_station/:arrival_station',
    'Direct trains, by their departure. By default for the next 24 hours. If there are none, an object says so',
    { anyOf: [TRAINS, NOT_FOUND] },
  )
  async between(@Param() path: JourneyPath, @Query() query: JourneyQuery): Promise<object> {
    const { departure_station: from, arrival_station: to } = path;
    const { include_nonstopping = false, limit = MOST_TRAINS } = query;
    const when = query.departure_date ?? query.date ?? periodOf(query);
    const view = await this.records.view(query);
    const runs = runsBetween(view, [from, to], when, include_nonstopping);
    // Digitraffic gives this with the status 200, and its clients expect that.
    if (runs.length === 0)
      return { code: 'TRAIN_NOT_FOUND', errorMessage: `No direct train runs from ${from} to ${to} then` };
    return trainsOf(view, runs.slice(0, Math.min(limit, MOST_TRAINS)), {});
  }

  @ForPassengers()
  @Read('/metadata/stations', 'The station register, by name', refs('Station'))
  async stations(@Query() query: AsOf): Promise<Station[]> {
    const { compare } = new Intl.Collator('fi');
    return stations(await this.records.view(query)).toSorted((a, b) => compare(a.stationName, b.stationName));
  }
}

function byName(a: VersionedRun, b: VersionedRun): number {
  return a.departureDate.localeCompare(b.departureDate) || Number(a.trainNumber) - Number(b.trainNumber) || 0;
}

function trainsOf(
  view: View,
  runs: readonly VersionedRun[],
  { version = 0, include_deleted = false }: VersionQuery & DeletedQuery,
): StreamableFile {
  const newer = runs.filter((run) => run.version > version);
  return new StreamableFile(
    Readable.from(digitrafficTrains(view, newer, include_deleted), { objectMode: false }),
    {
      type: 'application/json; charset=utf-8',
    },
  );
}

function chooseAtStation(view: View, station: string, query: StationQuery): VersionedRun[] {
  const { include_nonstopping: nonstopping = false, train_categories: categories } = query;
  const choice = { station, now: nowOf(query), nonstopping, categories };
  const spanOf = (after?: number, before?: number): Required<Span> | undefined =>
    after === undefined || before === undefined
      ? undefined
      : { from: choice.now - after * MINUTE_MS, to: choice.now + before * MINUTE_MS };
  const ARRIVAL = spanOf(query.minutes_after_arrival, query.minutes_before_arrival);
  const DEPARTURE = spanOf(query.minutes_after_departure, query.minutes_before_departure);
  if (ARRIVAL && DEPARTURE) return runsByTime(view, choice, { ARRIVAL, DEPARTURE });

  const { arrived_trains = 5, arriving_trains = 5, departed_trains = 5, departing_trains = 5 } = query;
  const sum = arrived_trains + arriving_trains + departed_trains + departing_trains;
  if (sum < 1 || sum > MOST_TRAINS) {
    throw new Refusal(
      400,
      `the four counts of trains add up to ${sum}; their sum must be from 1 to ${MOST_TRAINS}`,
    );
  }
  return runsByCount(view, choice, {
    ARRIVAL: { past: arrived_trains, coming: arriving_trains },
    DEPARTURE: { past: departed_trains, coming: departing_trains },
  });
}

function periodOf(query: JourneyQuery): Required<Span> {
  if (query.startDate === undefined && query.endDate !== undefined)
    throw new Refusal(400, 'endDate needs startDate');
  const { startDate: from = nowOf(query), endDate: to = from + DAY_MS } = query;
  if (to < from) throw new Refusal(400, 'endDate is before startDate');
  if (to - from >= 3 * DAY_MS) throw new Refusal(400, 'startDate and endDate must be less than 3 days apart');
  return { from, to };
}
