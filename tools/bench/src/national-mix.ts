import { hash } from 'node:crypto';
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

/** Saved answers of Digitraffic's `/live-trains`, oldest first. */
function savedTrains(folder: string): Train[] {
  const files = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.json')) : [];
  return files.sort().flatMap((file) => JSON.parse(readFileSync(join(folder, file), 'utf8')) as Train[]);
}

/** Each version that is new in a later answer, of any kind of train, under a number of its own. */
export function newVersions(folder = sharedData('live-trains')): Train[] {
  const seen = new Map<string, number>();
  const found = savedTrains(folder).filter(({ departureDate, trainNumber, version }) => {
    const before = seen.get(`${departureDate}/${trainNumber}`) ?? version;
    seen.set(`${departureDate}/${trainNumber}`, version);
    return before !== version;
  });
  if (found.length === 0) throw new UserError(`No train changes between the answers in ${folder}.`);
  return found.map((train, nth) => ({ ...train, trainNumber: 3000 + nth }));
}

export function longestTrains(count: number, folder = sharedData('live-trains')): Train[] {
  const trains = savedTrains(folder).filter(
    ({ trainCategory }) => trainCategory === 'Commuter' || trainCategory === 'Long-distance',
  );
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

/** How a real train goes through its versions. */
interface Script {
  start(train: Train, now: number): Train;
  version(train: Train, round: number): Train;
  passed(train: Train, round: number): number;
  routeTime(next: Row, now: number): number;
}

/** Every version is as much work as the next. */
const EVEN: Script = {
  start: underWay,
  version: (train, round) => (round > 0 ? versionOf(train, round) : train),
  passed: rowsPassed,
  // Of the last minutes, or its change would be too late to announce.
  routeTime: (_, now) => now - 5 * MINUTE,
};

const passedOfAll = ({ timeTableRows }: Train, round: number): number =>
  Math.floor((round * (timeTableRows.length - 1)) / ROUNDS);
const moved = (time: string | undefined, by: number): string | undefined =>
  time && isoTime(Date.parse(time) + by);
const noise = (...seed: number[]): number => 1000 * (hash('sha1', seed.join(), 'buffer').readUInt8() % 120);

/**
 * Even times pack better than real ones. So here a train runs its whole way, up to now, with its real times where
 * it has them, and each version moves every estimate ahead by seconds of its own.
 */
export const UNEVEN: Script = {
  start(train, now) {
    const shift = Math.floor((now - scheduleOf(train.timeTableRows.at(-1))) / MINUTE) * MINUTE;
    const timeTableRows = train.timeTableRows.map((row, index) => ({
      ...row,
      scheduledTime: isoTime(scheduleOf(row) + shift),
      liveEstimateTime: moved(row.liveEstimateTime, shift),
      actualTime:
        moved(row.actualTime, shift) ?? moved(row.scheduledTime, shift + noise(train.trainNumber, index)),
    }));
    return { ...train, departureDate: helsinkiDay(scheduleOf(timeTableRows[0])), timeTableRows };
  },
  version(train, round) {
    const timeTableRows = train.timeTableRows.map((row, index) => {
      if (index < passedOfAll(train, round)) return row;
      const by = noise(train.trainNumber, index, round);
      return {
        ...row,
        actualTime: undefined,
        liveEstimateTime: moved(row.liveEstimateTime ?? row.scheduledTime, by),
      };
    });
    return { ...train, version: train.version + round, timeTableRows };
  },
  passed: passedOfAll,
  routeTime: (next) => scheduleOf(next) - 5 * MINUTE,
};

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
    private readonly script = EVEN,
  ) {
    this.trains = trains.map((train) => script.start(train, now));
  }

  plans(): Payload[] {
    return this.trains.map((train) => payloadOf('timetable', this.script.version(train, 0)));
  }

  /** In each round every train has a turn. */
  next(rounds: number, { versions = 1, routes = ROUTES_A_VERSION } = {}): Payload[] {
    return Array.from({ length: rounds }, () => ++this.round).flatMap((round) =>
      this.trains.flatMap((train) => [
        ...(versions ? [payloadOf('timetable', this.script.version(train, round))] : []),
        ...Array.from({ length: routes }, (_, nth) => this.routeOf(train, round, round * routes + nth)),
      ]),
    );
  }

  private routeOf(train: Train, round: number, nth: number): Payload {
    const ahead = train.timeTableRows.slice(this.script.passed(train, round));
    const row = ahead.find((each) => each.commercialStop && each.commercialTrack) ?? (ahead[0] as Row);
    const shown = this.tracks.get(row) ?? (row.commercialTrack || '1');
    const track = ++this.routesMade % CHANGE_EVERY > 0 ? shown : shown === '2' ? '3' : '2';
    this.tracks.set(row, track);
    const route = buildRouteSet({
      trainNumber: String(train.trainNumber),
      departureDate: train.departureDate,
      at: this.script.routeTime(row, this.now) + nth * 1000,
      station: row.stationShortCode,
      track,
    });
    return payloadOf('routeset', { ...route, messageId: this.routesMade });
  }
}
