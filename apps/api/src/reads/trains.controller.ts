import { Controller, Inject, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  type Logged,
  type OverrideInForce,
  PlatformChoice,
  refs,
  StationBoard,
  TrainRun,
} from '@kulkutie/api-types';
import type { Station, TrackChange } from '@kulkutie/kinds';
import {
  latestTrackChanges,
  overridesInForce,
  platformsFor,
  requireRuns,
  stationBoardInTurns,
  trackChangesOfTrain,
  trainRun,
  translatedStations,
  viewOfRun,
} from '@kulkutie/read-models';
import { ForPassengers, Read } from '../http/decorators';
import { ANY_TEXT, InPath } from '../http/parameter-types';
import { AsOf, nowOf, Period, RunPath, StationPage, StationPath } from '../http/parameters';
import { Refusal } from '../http/problem';
import { boardPeriod } from './board-period';
import { type LinkNext, Next, pageOf } from './paging';
import { Records } from './records';

class CallPath extends RunPath {
  @InPath(ANY_TEXT) call!: string;
}

@ApiTags('Trains and stations')
@Controller()
export class TrainsController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @Read('/track-changes/:date/:train', "A run's track changes, as they were announced", refs('TrackChange'))
  async changesOfTrain(@Param() { date, train }: RunPath, @Query() query: AsOf): Promise<TrackChange[]> {
    return trackChangesOfTrain(await this.records.view(query), date, train);
  }

  @Read('/track-changes', 'Track changes, newest first', refs('TrackChange'))
  async changes(@Query() query: StationPage, @Next() link: LinkNext): Promise<Logged<TrackChange>[]> {
    const view = await this.records.view(query);
    return pageOf(view, query, link, (paging) =>
      latestTrackChanges(view, { ...paging, station: query.station }),
    );
  }

  @Read(
    '/overrides',
    'The overrides in force on calls that are not over, newest first',
    refs('OverrideInForce'),
  )
  async overrides(@Query() query: AsOf): Promise<OverrideInForce[]> {
    return overridesInForce(await this.records.view(query), nowOf(query));
  }

  @Read('/train-runs/:date/:train', "A train run's calls, routes, track changes and conflicts", TrainRun)
  async run(@Param() { date, train }: RunPath, @Query() query: AsOf): Promise<TrainRun> {
    const run = trainRun(await this.records.view(query), date, train);
    if (!run) throw new Refusal(404, `nothing has been received about train ${train} on ${date}`);
    return run;
  }

  @Read(
    '/train-runs/:date/:train/calls/:call/platforms',
    "The station's platforms, with what closes or takes each at the time of a call",
    [PlatformChoice],
  )
  async platforms(@Param() path: CallPath, @Query() query: AsOf): Promise<PlatformChoice[]> {
    const view = await this.records.view(query);
    requireRuns(view, path.date, path.date, path.train);
    const run = viewOfRun(view, { departureDate: path.date, trainNumber: path.train });
    const call = run?.calls.find(({ callId }) => callId === path.call);
    if (!call) throw new Refusal(404, `train ${path.train} of ${path.date} has no call ${path.call}`);
    return platformsFor(view, call, nowOf(query));
  }

  @ForPassengers()
  @Read('/stations', 'The station register', refs('Station'))
  async stations(@Query() query: AsOf): Promise<Station[]> {
    return translatedStations(await this.records.view(query));
  }

  @ForPassengers()
  @Read(
    '/stations/:station/board',
    "Passenger trains' calls, by expected time, with planned and shown tracks. By default for 3 hours, from 15 minutes ago",
    StationBoard,
  )
  async board(@Param() { station }: StationPath, @Query() query: Period): Promise<StationBoard> {
    const period = boardPeriod(query, nowOf(query));
    return stationBoardInTurns(await this.records.view(query), station, period);
  }
}
