import { Controller, Inject } from '@nestjs/common';
import type { Logged, OverrideInForce, StationBoard, TrainRun } from '@kulkutie/api-types';
import type { Station, TrackChange } from '@kulkutie/kinds';
import {
  latestTrackChanges,
  overridesInForce,
  stationBoardInTurns,
  trackChangesOfTrain,
  trainRun,
  translatedStations,
} from '@kulkutie/read-models';
import { Refusal } from '../http/problem';
import { Asked, type Question } from '../http/question';
import { ForPassengers, Read } from '../http/route';
import { listOf, ref } from '../openapi/schema-forms';
import { boardPeriod } from './board-period';
import { PAGE, pageOf } from './paging';
import { Records } from './records';

@Controller()
export class TrainsController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @Read(
    '/track-changes/:date/:train',
    "A train run's track changes, as they were announced",
    listOf('TrackChange'),
  )
  async changesOfTrain(@Asked() question: Question<'date' | 'train'>): Promise<TrackChange[]> {
    return trackChangesOfTrain(await this.records.view(question), question.date, question.train);
  }

  @Read('/track-changes', 'Track changes, newest first', listOf('TrackChange'), ['station', ...PAGE])
  async changes(@Asked() question: Question): Promise<Logged<TrackChange>[]> {
    const view = await this.records.view(question);
    return pageOf(view, question, (paging) =>
      latestTrackChanges(view, { ...paging, station: question.station }),
    );
  }

  @Read(
    '/overrides',
    'The overrides in force on calls that are not over, newest first',
    listOf('OverrideInForce'),
  )
  async overrides(@Asked() question: Question): Promise<OverrideInForce[]> {
    return overridesInForce(await this.records.view(question), question.asOf ?? Date.now());
  }

  @Read(
    '/train-runs/:date/:train',
    "A train run's calls, routes, track changes and conflicts",
    ref('TrainRun'),
  )
  async run(@Asked() question: Question<'date' | 'train'>): Promise<TrainRun> {
    const { date, train } = question;
    const run = trainRun(await this.records.view(question), date, train);
    if (!run) throw new Refusal(404, `nothing has been received about train ${train} on ${date}`);
    return run;
  }

  @ForPassengers()
  @Read('/stations', 'The station register', listOf('Station'))
  async stations(@Asked() question: Question): Promise<Station[]> {
    return translatedStations(await this.records.view(question));
  }

  @ForPassengers()
  @Read(
    '/stations/:station/board',
    "Passenger trains' calls, by expected time, with planned and shown tracks. By default for 3 hours, from 15 minutes ago",
    ref('StationBoard'),
    ['from', 'to'],
  )
  async board(@Asked() question: Question<'station'>): Promise<StationBoard> {
    const period = boardPeriod(question, question.asOf ?? Date.now());
    return stationBoardInTurns(await this.records.view(question), question.station, period);
  }
}
