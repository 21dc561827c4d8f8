import { createHash } from 'node:crypto';
import { addDays, helsinkiDay } from '@kulkutie/basics';
import { keys, type StationRegister } from '@kulkutie/kinds';
import {
  firstVersion,
  flatMapInTurns,
  platformsAt,
  runKey,
  type RunName,
  runsOfDays,
  stations,
  type View,
  viewerFor,
} from '@kulkutie/read-models';
import { type Body, type FeedName, FEEDS, isPresent, omissionIn } from './feeds';
import { listingOf } from './listing';
import { type Trip, tripOf } from './trip';

/** Planners take a realtime feed whose timestamp stands still for a dead one. */
const RESTAMP_SECONDS = 30;

export interface Edition {
  /** Names the content, whatever the timestamp in it. */
  readonly etag: string;
  readonly timestamp: number;
  readonly body: Promise<Body>;
  readonly omission?: string;
}

/** The feeds of one departure date, or of the present. Only runs that have changed are read and built again. */
export class FeedScope {
  private readonly trips = new Map<string, Trip>();
  private readonly stale = new Map<string, RunName>();
  private readonly editions = new Map<FeedName, Edition>();
  private dates: readonly string[] = [];
  private register: StationRegister = new Map();
  private registerId?: string;

  constructor(
    private readonly date?: string,
    private readonly now = Date.now,
  ) {}

  invalidate(runs: readonly RunName[]): void {
    for (const run of runs) if (this.dates.includes(run.departureDate)) this.stale.set(runKey(run), run);
  }

  async edition(name: FeedName, view: View): Promise<Edition> {
    const trips = await this.prepare(name, view);
    const feed = FEEDS[name];
    const timestamp = Math.floor(this.now() / 1000);
    const last = this.editions.get(name);
    // GTFS-RT's timestamp is in seconds, and must rise whenever the content changes.
    if (feed.isRealtime && last?.timestamp === timestamp) return last;
    const registers = feed.isRealtime ? '' : `${this.registerId} ${view.latest(keys.kind('elements'))?.id}`;
    const places = { register: this.register, platformsAt: (code: string) => platformsAt(view, code) };
    const content = registers + trips.map((trip) => feed.digestOf(trip)).join('');
    const etag = `W/"${createHash('sha1').update(content).digest('base64url')}"`;
    const omission = omissionIn(trips, this.register);
    const stands =
      last?.etag === etag && !(feed.isRealtime && Math.abs(timestamp - last.timestamp) >= RESTAMP_SECONDS);
    const edition = stands
      ? { ...last, omission }
      : { etag, timestamp, omission, body: feed.bodyOf(trips, timestamp, places) };
    this.editions.set(name, edition);
    await edition.body.catch((error: unknown) => {
      this.editions.delete(name);
      throw error;
    });
    return edition;
  }

  /** Builds each trip's part of a feed, and gives the trips. */
  async prepare(name: FeedName, view: View): Promise<Trip[]> {
    this.follow(view);
    const viewOfRun = viewerFor(this.stale.size);
    await flatMapInTurns([...this.stale], ([key, runName]) => {
      if (!this.stale.has(key)) return [];
      const known = this.trips.get(key)?.listing;
      const first = known ? undefined : firstVersion(view, runName);
      const run = first?.isAlone ? first.run() : viewOfRun(view, runName);
      const trip = run && tripOf(run, first ? listingOf(first, this.register) : known, this.register);
      if (trip) this.trips.set(key, trip);
      else this.trips.delete(key);
      this.stale.delete(key);
      return [];
    });
    const feed = FEEDS[name];
    const now = this.now() / 1000;
    const trips = [...this.trips.values()]
      .filter((trip) => this.date !== undefined || !feed.isRealtime || isPresent(trip, now))
      .sort((a, b) => (a.id < b.id ? -1 : 1));
    await flatMapInTurns(trips, (trip) => [feed.digestOf(trip)]);
    return trips;
  }

  /** Takes in a new day and a changed station register. */
  private follow(view: View): void {
    const dates = this.date ? [this.date] : [-1, 0, 1].map((days) => addDays(helsinkiDay(this.now()), days));
    const registerId = view.latest(keys.kind('stations'))?.id;
    const isSameRegister = registerId === this.registerId;
    if (isSameRegister && dates[0] === this.dates[0]) return;
    const unread = dates.filter((date) => !isSameRegister || !this.dates.includes(date));
    const runs = runsOfDays(view, unread);
    this.register = new Map(stations(view).map((station) => [station.stationShortCode, station]));
    if (!isSameRegister) this.trips.clear();
    this.registerId = registerId;
    this.dates = dates;
    for (const known of [this.trips, this.stale]) {
      for (const key of known.keys()) if (!dates.some((date) => key.startsWith(date))) known.delete(key);
    }
    this.invalidate(runs);
  }
}
