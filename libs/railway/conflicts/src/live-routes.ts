import { isEarlier } from '@kulkutie/basics';
import { type RouteSet, type Section, sectionsOf } from '@kulkutie/kinds';

export const LIVE_MILLIS = 30 * 60_000;
/** A route that comes this long after it was set is history being fed in, and lives by the notification's time. */
const HISTORY_MILLIS = 12 * 3_600_000;
/** Far more than a real train has. Each of its routes is compared with all of these. */
const MOST_LIVE = 100;

export interface ReceivedRoute {
  readonly id: string;
  readonly route: RouteSet;
  /** Milliseconds since 1970. */
  readonly receivedAt: number;
}

export interface LiveRoute extends ReceivedRoute {
  /** The moment at which it is live. */
  readonly at: number;
}

interface Entry extends ReceivedRoute {
  readonly setAt: number;
  readonly stations: ReadonlySet<string>;
}

const endOf = ({ sectionId, stationInformation: station }: Section): string =>
  `${station?.stationCode} ${sectionId ?? station?.commercialTrackId}`;

/** A route is live until it is cancelled, its train has moved on, or 30 minutes have passed. */
export class LiveRoutes {
  /** By train, or by route end where there is no number. */
  private readonly byTrain = new Map<string, Entry[]>();

  /** Give route sets in log order. */
  add(received: ReceivedRoute): void {
    const { route, receivedAt } = received;
    const end = endOf(route.routeEnd);
    const stations = new Set(sectionsOf(route).flatMap((one) => one.stationInformation?.stationCode ?? []));
    const entry = { ...received, stations, setAt: Math.min(Date.parse(route.timeStamp), receivedAt) };
    const startsAtPlatform = route.routeStart?.stationInformation?.commercialTrackId !== undefined;
    const ends = (earlier: Entry): boolean => {
      if (isEarlier(entry.setAt, earlier.setAt)) return false;
      if (endOf(earlier.route.routeEnd) === end) return true;
      // Routes are set ahead of a train, so only one from a platform or at other stations shows that it has moved on.
      const isElsewhere = stations.size > 0 && ![...stations].some((code) => earlier.stations.has(code));
      return route.routeType !== 'C' && (startsAtPlatform || isElsewhere);
    };
    const key = route.trainNumber ?? ` ${end}`;
    const kept = (this.byTrain.get(key) ?? []).filter(
      (one) => !ends(one) && one.receivedAt > receivedAt - LIVE_MILLIS,
    );
    this.byTrain.set(key, route.routeType === 'C' ? kept : [...kept, entry].slice(-MOST_LIVE));
  }

  /** Those at the stations that are live `now`. `modified` is the notification's. */
  at(stations: ReadonlySet<string>, now: number, modified: number): LiveRoute[] {
    const live: LiveRoute[] = [];
    for (const entries of this.byTrain.values()) {
      for (const { id, route, receivedAt, setAt, stations: own } of entries) {
        const at = receivedAt - setAt > HISTORY_MILLIS ? modified : now;
        const isLive =
          at - setAt < LIVE_MILLIS && now - receivedAt < LIVE_MILLIS && (at === now || at >= setAt);
        if (isLive && [...own].some((code) => stations.has(code))) live.push({ id, route, receivedAt, at });
      }
    }
    return live;
  }
}
