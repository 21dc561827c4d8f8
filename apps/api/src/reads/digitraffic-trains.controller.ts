import { Controller, Inject, StreamableFile } from '@nestjs/common';
import { DAY_MS, MINUTE_MS } from '@kulkutie/basics';
import type { Station } from '@kulkutie/kinds';
import {
  digitrafficTrains,
  liveRuns,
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
import { MAX_LIMIT } from '../http/parameters';
import { Refusal } from '../http/problem';
import { Asked, type Question } from '../http/question';
import { ForPassengers, Read } from '../http/route';
import { listOf, object, oneOf, TEXT } from '../openapi/schema-forms';
import { Records } from './records';

const MOST_TRAINS = 1000;
const TRAINS = listOf('DigitrafficTrain');
const NOT_FOUND = object({ code: oneOf('TRAIN_NOT_FOUND'), errorMessage: TEXT });
const AT_STATION = [
  'version',
  'arrived_trains',
  'arriving_trains',
  'departed_trains',
  'departing_trains',
  'minutes_before_departure',
  'minutes_after_departure',
  'minutes_before_arrival',
  'minutes_after_arrival',
  'include_nonstopping',
  'train_categories',
] as const;

@Controller()
export class DigitrafficTrainsController {
  constructor(@Inject(Records) private readonly records: Records) {}

  @ForPassengers()
  @Read('/trains', `The first ${MAX_LIMIT} trains after a version. With no version, the newest one`, TRAINS, [
    'version',
  ])
  async after(@Asked() question: Question): Promise<StreamableFile> {
    const view = await this.records.view(question);
    return trainsOf(view, runsAfter(view, question.version, MAX_LIMIT).sort(byName), {
      include_deleted: true,
    });
  }

  @ForPassengers()
  @Read('/trains/:date', 'The trains of a departure date', TRAINS, ['include_deleted'])
  async ofDay(@Asked() question: Question<'date'>): Promise<StreamableFile> {
    const view = await this.records.view(question);
    return trainsOf(view, runsOfDays(view, [question.date]).sort(byName), question);
  }

  @ForPassengers()
  @Read('/trains/:date/:train', 'One train, or an empty list', TRAINS, ['include_deleted', 'version'])
  async one(@Asked() question: Question<'date' | 'train'>): Promise<StreamableFile> {
    const view = await this.records.view(question);
    const run = versionedRun(view, { departureDate: question.date, trainNumber: question.train });
    return trainsOf(view, run ? [run] : [], question);
  }

  @ForPassengers()
  @Read(
    '/live-trains',
    'Trains with a time within 4 hours of now. With `station`, as the route for a station',
    TRAINS,
    ['station', ...AT_STATION],
  )
  async live(@Asked() question: Question): Promise<StreamableFile> {
    if (question.station !== undefined) return this.atStation({ ...question, station: question.station });
    const view = await this.records.view(question);
    return trainsOf(view, liveRuns(view, nowOf(question)).sort(byName), question);
  }

  @ForPassengers()
  @Read(
    '/live-trains/station/:station',
    "A station's last and next trains: by count, or by time if all four `minutes_` parameters are given",
    TRAINS,
    AT_STATION,
  )
  async atStation(@Asked() question: Question<'station'>): Promise<StreamableFile> {
    const view = await this.records.view(question);
    return trainsOf(view, chooseAtStation(view, question).sort(byName), question);
  }

  @ForPassengers()
  @Read(
    '/live-trains/station/:departure_station/:arrival_station',
    'Direct trains, by their departure. By default for the next 24 hours. If there are none, an object says so',
    { anyOf: [TRAINS, NOT_FOUND] },
    ['departure_date', 'startDate', 'endDate', 'include_nonstopping', 'limit'],
  )
  async between(@Asked() question: Question<'departure_station' | 'arrival_station'>): Promise<object> {
    const {
      departure_station: from,
      arrival_station: to,
      include_nonstopping = false,
      limit = MOST_TRAINS,
    } = question;
    const when = question.departure_date ?? periodOf(question);
    const view = await this.records.view(question);
    const runs = runsBetween(view, [from, to], when, include_nonstopping);
    // Digitraffic gives this with the status 200, and its clients expect that.
    if (runs.length === 0)
      return { code: 'TRAIN_NOT_FOUND', errorMessage: `No direct train runs from ${from} to ${to} then` };
    return trainsOf(view, runs.slice(0, Math.min(limit, MOST_TRAINS)), question);
  }

  @ForPassengers()
  @Read('/metadata/stations', 'The station register, by name', listOf('Station'))
  async stations(@Asked() question: Question): Promise<Station[]> {
    const { compare } = new Intl.Collator('fi');
    return stations(await this.records.view(question)).toSorted((a, b) =>
      compare(a.stationName, b.stationName),
    );
  }
}

const nowOf = ({ asOf }: Question): number => asOf ?? Date.now();

function byName(a: VersionedRun, b: VersionedRun): number {
  return a.departureDate.localeCompare(b.departureDate) || Number(a.trainNumber) - Number(b.trainNumber) || 0;
}

async function trainsOf(
  view: View,
  runs: readonly VersionedRun[],
  { version = 0, include_deleted = false }: Pick<Question, 'version' | 'include_deleted'>,
): Promise<StreamableFile> {
  const newer = runs.filter((run) => run.version > version);
  return new StreamableFile(await digitrafficTrains(view, newer, include_deleted), {
    type: 'application/json; charset=utf-8',
  });
}

function chooseAtStation(view: View, question: Question<'station'>): VersionedRun[] {
  const { station, include_nonstopping: nonstopping = false, train_categories: categories } = question;
  const choice = { station, now: nowOf(question), nonstopping, categories };
  const spanOf = (after?: number, before?: number): Required<Span> | undefined =>
    after === undefined || before === undefined
      ? undefined
      : { from: choice.now - after * MINUTE_MS, to: choice.now + before * MINUTE_MS };
  const ARRIVAL = spanOf(question.minutes_after_arrival, question.minutes_before_arrival);
  const DEPARTURE = spanOf(question.minutes_after_departure, question.minutes_before_departure);
  if (ARRIVAL && DEPARTURE) return runsByTime(view, choice, { ARRIVAL, DEPARTURE });

  const { arrived_trains = 5, arriving_trains = 5, departed_trains = 5, departing_trains = 5 } = question;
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

function periodOf(question: Question): Required<Span> {
  if (question.startDate === undefined && question.endDate !== undefined)
    throw new Refusal(400, 'endDate needs startDate');
  const { startDate: from = nowOf(question), endDate: to = from + DAY_MS } = question;
  if (to < from) throw new Refusal(400, 'endDate is before startDate');
  if (to - from >= 3 * DAY_MS) throw new Refusal(400, 'startDate and endDate must be less than 3 days apart');
  return { from, to };
}
