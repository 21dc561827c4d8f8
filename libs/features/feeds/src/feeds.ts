import { createHash } from 'node:crypto';
import type { StationRegister } from '@kulkutie/kinds';
import { alerts } from './alerts';
import { gtfsPart, gtfsZip, type Places } from './gtfs';
import { feedHeader, tripUpdate } from './gtfs-realtime';
import { type Body, bodyOf, type Piece, pieceOf } from './piece';
import { estimatedJourney, siriEnvelope } from './siri';
import type { Trip } from './trip';

export type { Body };

const AHEAD_SECONDS = 3 * 3600;
const BEHIND_SECONDS = 3600;

/** A format. Each trip's part is built once, so a change costs one trip's work and the joining. */
export class Feed<Part = unknown> {
  private readonly parts = new WeakMap<Trip, { part?: Part; digest: string }>();

  constructor(
    readonly isRealtime: boolean,
    private readonly build: (trip: Trip) => Part | undefined,
    private readonly join: (parts: Part[], timestamp: number, places: Places) => Body | Promise<Body>,
  ) {}

  /** Builds the trip's part, if that is not done, and names its content. It is empty where there is none. */
  digestOf(trip: Trip): string {
    let built = this.parts.get(trip);
    if (!built) {
      const part = this.build(trip);
      const content = (part as Partial<Piece> | undefined)?.deflated ?? JSON.stringify(part);
      built = { part, digest: part ? createHash('sha1').update(content).digest('base64') : '' };
      this.parts.set(trip, built);
    }
    return built.digest;
  }

  /** `timestamp` is in seconds since 1970. */
  async bodyOf(trips: readonly Trip[], timestamp: number, places: Places): Promise<Body> {
    const parts = trips.flatMap((trip) => (this.digestOf(trip) && this.parts.get(trip)?.part) || []);
    return this.join(parts as Part[], timestamp, places);
  }
}

function protobufFeed(build: (trip: Trip) => Buffer | undefined): Feed<Piece> {
  return new Feed(
    true,
    (trip) => {
      const bytes = build(trip);
      return bytes && pieceOf(bytes);
    },
    (pieces, timestamp) => bodyOf([pieceOf(feedHeader(timestamp)), ...pieces]),
  );
}

export const FEEDS = {
  gtfs: new Feed(false, gtfsPart, async (parts, _timestamp, places) => {
    const zip = await gtfsZip(parts, places);
    return { plain: () => zip };
  }),
  tripUpdates: protobufFeed(tripUpdate),
  alerts: protobufFeed(alerts),
  siri: new Feed(
    true,
    (trip) => pieceOf(estimatedJourney(trip)),
    (pieces, timestamp) => {
      const [head, tail] = siriEnvelope(timestamp, pieces.length === 0);
      return bodyOf([pieceOf(head), ...pieces, pieceOf(tail)]);
    },
  ),
};

export type FeedName = keyof typeof FEEDS;

/** Whether the realtime feeds have a trip at a time, in seconds since 1970. */
export function isPresent({ startsAt, endsAt, hasNews }: Trip, now: number): boolean {
  return endsAt >= now - BEHIND_SECONDS && (hasNews || startsAt <= now + AHEAD_SECONDS);
}

/** What GTFS has to leave out of these trips, why, and the way out. */
export function omissionIn(trips: readonly Trip[], register: StationRegister): string | undefined {
  if (trips.length === 0) return undefined;
  const wayOut = 'send them with `kulkutie send stations`';
  if (register.size === 0) return `GTFS has no trips, as there are no stations in the register; ${wayOut}`;
  const codes = new Set<string>();
  for (const { stops } of trips) for (const stop of stops) if (!stop.placed) codes.add(stop.stationCode);
  if (codes.size === 0) return undefined;
  const named =
    [...codes].sort().slice(0, 20).join(', ') + (codes.size > 20 ? ` and ${codes.size - 20} more` : '');
  return `GTFS and GTFS-RT leave out the stops at ${named}, as the station register has no coordinates for them; ${wayOut}`;
}
