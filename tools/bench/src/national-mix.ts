import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { helsinkiDay, helsinkiDayStart, isoTime } from '@kulkutie/basics';
import { UserError } from '@kulkutie/errors';
import { buildRouteSet } from '@kulkutie/simulator';
import { sharedData } from '@kulkutie/test-basics';
import { type Payload, payloadOf } from './sending';

export const ROUTES_A_VERSION = 3;
/** Versions after the first. They take a train half of its way. */
export const ROUNDS = 50;
const CHANGE_EVERY = 50;
const MINUTE = 60_000;

/** Digitraffic's fields that the mix sets. All others go as they are. */
interface Row {
  readonly stationShortCode: string;
  readonly commercialStop?: boolean;
  readonly commercialTrack?: string;
  readonly scheduledTime: string;
  readonly liveEstimateTime?: string;
  readonly actualTime?: string;
  readonly differenceInMinutes?: number;
}

export interface Train {
  readonly trainNumber: number;
  readonly departureDate: string;
  readonly trainCategory?: string;
  readonly version: number;
  readonly timeTableRows: readonly Row[];
}

/** The longest passenger trains in saved answers of Digitraffic's `/live-trains`. */
export function longestTrains(count: number, folder = sharedData('live-trains')): Train[] {
  const files = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.json')) : [];
  const trains = files
    .sort()
    .flatMap((file) => JSON.parse(readFileSync(join(folder, file), 'utf8')) as Train[])
    .filter(({ trainCategory }) => trainCategory === 'Commuter' || trainCategory === 'Long-distance');
  const latest = [...new Map(trains.map((train) => [train.trainNumber, train])).values()];
  if (latest.length < count) {
    throw new UserError(
      `The national mix needs ${count} real passenger trains, and ${folder} has ${latest.length}. ` +
        "Save answers of Digitraffic's /api/v1/live-trains there as .json files, or name its parent in KULKUTIE_TEST_DATA.",
    );
  }
  return latest.sort((a, b) => b.timeTableRows.length - a.timeTableRows.length).slice(0, count);
}

const scheduleOf = (row: Row | undefined): number => Date.parse(row?.scheduledTime ?? '');

/** The train as planned, and so timed that its last version is of this minute. */
function underWay(train: Train, now: number): Train {
  const rows = train.timeTableRows;
  const shift = Math.floor((now - scheduleOf(rows[rows.length >> 1])) / MINUTE) * MINUTE;
  const timeTableRows = rows.map((row) => ({
    ...row,
    scheduledTime: isoTime(scheduleOf(row) + shift),
    liveEstimateTime: isoTime(scheduleOf(row) + shift),
    actualTime: undefined,
    differenceInMinutes: 0,
  }));
  return { ...train, departureDate: helsinkiDay(scheduleOf(timeTableRows[0])), timeTableRows };
}

/** Copies of the trains under new numbers, spread over a day that has not begun. */
export function dayOf(trains: readonly Train[], count: number, departureDate: string): Train[] {
  return Array.from({ length: count }, (_, nth) => {
    const train = trains[nth % trains.length] as Train;
    const leaves = helsinkiDayStart(departureDate) + (300 + ((nth * 7) % 1080)) * MINUTE;
    const rows = train.timeTableRows;
    const halfWay = leaves + scheduleOf(rows[rows.length >> 1]) - scheduleOf(rows[0]);
    return { ...underWay(train, halfWay), trainNumber: 10_000 + nth };
  });
}

const rowsPassed = ({ timeTableRows }: Train, round: number): number =>
  Math.floor((Math.min(round, ROUNDS) * (timeTableRows.length >> 1)) / ROUNDS);

/** A late train's every estimate ahead moves, which is half of its rows on average. Each version moves that many, so that they compare. */
function versionOf(train: Train, round: number): Train {
  const passed = rowsPassed(train, round);
  const timeTableRows = train.timeTableRows.map((row, index, { length }) => {
    if (index < passed) return { ...row, actualTime: row.scheduledTime };
    if (index >= passed + length / 2) return row;
    const liveEstimateTime = isoTime(scheduleOf(row) + round * 5000);
    return { ...row, liveEstimateTime, differenceInMinutes: Math.round(round / 12) };
  });
  return { ...train, version: train.version + round, timeTableRows };
}

/** Real trains in turn, each with a new version and three simulated route sets to its next stop. */
export class NationalMix {
  private readonly trains: readonly Train[];
  private round = 0;
  private routesMade = 0;
  /** By row, where a route has changed it. */
  private readonly tracks = new Map<Row, string>();

  constructor(
    trains: readonly Train[],
    private readonly now = Date.now(),
  ) {
    this.trains = trains.map((train) => underWay(train, now));
  }

  plans(): Payload[] {
    return this.trains.map((train) => payloadOf('timetable', train));
  }

  /** In each round every train has a turn. */
  next(rounds: number, { versions = 1, routes = ROUTES_A_VERSION } = {}): Payload[] {
    return Array.from({ length: rounds }, () => ++this.round).flatMap((round) =>
      this.trains.flatMap((train) => [
        ...(versions ? [payloadOf('timetable', versionOf(train, round))] : []),
        ...Array.from({ length: routes }, (_, nth) => this.routeOf(train, round, round * routes + nth)),
      ]),
    );
  }

  private routeOf(train: Train, round: number, nth: number): Payload {
    const ahead = train.timeTableRows.slice(rowsPassed(train, round));
    const row = ahead.find((each) => each.commercialStop && each.commercialTrack) ?? (ahead[0] as Row);
    const shown = this.tracks.get(row) ?? (row.commercialTrack || '1');
    const track = ++this.routesMade % CHANGE_EVERY > 0 ? shown : shown === '2' ? '3' : '2';
    this.tracks.set(row, track);
    const route = buildRouteSet({
      trainNumber: String(train.trainNumber),
      departureDate: train.departureDate,
      // Of the last minutes, or its change would be too late to announce.
      at: this.now - 5 * MINUTE + nth * 1000,
      station: row.stationShortCode,
      track,
    });
    return payloadOf('routeset', route);
  }
}
